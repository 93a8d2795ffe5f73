"""Which columns of a production table are abundance indices, and which go with one or are something else."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from data.tables import CPUE, DATE, EFFORT, YEAR, Column, Role, Table, header_key, optional
from data.tables.cells.values import listing
from data.tables.layout.reshaping import VALUE
from data.tables.meaning.catches import (
    CATCHES,
    choose_catch,
    choose_unnamed_catch,
    is_catch_file,
    parts_of_total,
)
from data.tables.meaning.labels import kind_of
from data.tables.meaning.matching import names_exactly
from data.tables.meaning.roles import TOTAL, best_role, header_words, word_set
from data.tables.series.totals import choose_effort
from data.tables.series.yearly import WITHIN_YEAR, holds_decimal_years
from engine.messages import InputError, Message, translatable

INDEX = Role(
    "index",
    translatable("Abundance indices"),
    (
        *(CPUE.name, *CPUE.aliases, "indices", "indice", "abundance", "abondance", "survey", "campagne"),
        *("bt", "obsI", "obs I", "survB"),  # CMSY, SPiCT and RAM Legacy
    ),
    required=False,
    many=True,
)
ERROR = Role("error", translatable("CV or standard error"), required=False, many=True, exact=True)
TIMING = Role("timing", translatable("Month of an index"), required=False, many=True, exact=True)
_YEAR = replace(YEAR, aliases=(*YEAR.aliases, "period", "période", "timeC", "time C", "tsyear"))
_EFFORT = replace(optional(EFFORT), aliases=(*EFFORT.aliases, "obsE", "obs E"))
ROLES = (_YEAR, DATE, *WITHIN_YEAR, CATCHES, _EFFORT, INDEX, ERROR, TIMING)

CV_WORDS = word_set("cv cvs rse")
ERROR_WORDS = CV_WORDS | word_set("se sd stderr stdev sterr error erreur ecart sigma logse logsd selog sdlog")
_TIMING_WORDS = word_set("month mois timing date time")
_AROUND = word_set("log ln standard std type pct percent of de du in")
_STANDARDISED = word_set("std stand standardised standardized standardise standardisee glm gam")
_NOMINAL = word_set("nominal nominale nom raw brute unstandardised unstandardized")
_BOUNDS = word_set("low high lo hi lower upper lwr upr upp lcl ucl lci uci ci min max var variance")
_COUNTS = word_set(  # if all are whole numbers
    "hauls tows stations sets records samples n nb nobs nhauls count traits boats vessels navires fishers "
    "days hooks key id code nstations ntows nsets nsamples year annee day doy julian"
)
_OTHER_QUANTITIES = word_set(
    "stdevfac weighting lambda log ln residual div discard discards rejets tac quota advice "
    "price prix revenue cost dollars usd eur fcfa "
    "unallocated unreported removals ibc bms landingsbms logbookdiscards officiallandings yieldssb "
    "blim bpa bmsy flim fpa fmsy msy msybtrigger btrigger bmanagement fmanagement "
    "fbar fmort mortality mortalite pressure exploitation harvest recruitment recruits recrutement "
    "sst temp temperature wind vent rain rainfall upwelling nao depth lat lon"
)
_OF_THE_SURVEY = word_set("duration duree effort coverage km speed")  # unless beside a word of _RATES
_RATES = word_set("per par cpue lpue pue kg t density densite")
_OF_THE_FISH, _MEAN = word_set("length longueur age"), word_set("mean moyen moyenne")
_OTHER_NAMES = re.compile(
    r"(mean )?f(( ages?)? \d+ \d+)?|u|er|hr|r|rec|m|z|erbest|recc|tn|cpair|cadvised|x|row|sop(cofac)?"
    r"|\w+div\w+|custom ?(series|ref).*"
)
_SPICT = re.compile(r"(obs|time|stdevfac) ?([cie])(?: (\d+))?")
_BIOMASS = word_set("biomass biomasse acoustic acoustique")
# An assessment's estimates, of which one at most is fitted: in order of preference.
_ESTIMATES = ("tbbest", "tb", "tbiomass", "tsb", "totalbio", "stocksize", "ssb", "totspbio", "spawners")
BIOMASS = Role("biomass", INDEX.label, (*_BIOMASS, *_ESTIMATES))


def choose_columns(tables: Sequence[Table], named: Sequence[str] = ()) -> None:
    """`named` are headers that the user asked for as indices, whatever they look like."""
    for table in tables:
        choose_catch(table, ROLES)
        choose_effort(table)
        if (
            table.has(EFFORT)
            and not table.is_numeric(table.column(EFFORT))
            and not _is_faulty(table, table.column(EFFORT))
        ):
            table.assign(EFFORT, [])
    choose_unnamed_catch(tables)
    for table in tables:
        if _holds_errors(table, tables):
            table.assign(INDEX, [])
            table.assign(ERROR, _measured(table))
            continue
        _choose_indices(
            table, named, catch_alone=is_catch_file(table) or (len(tables) > 1 and table.has(CATCHES))
        )
        for role, words in ((ERROR, ERROR_WORDS), (TIMING, _TIMING_WORDS)):
            marked = [column for column in table.open_to(role) if _words(column) & words]
            marked = [column for column in marked if role is TIMING or table.is_numeric(column)]
            table.assign(role, [column for column in marked if owners(table, column, sure=True)])


def owners(table: Table, companion: Column, *, sure: bool = False) -> list[Column]:
    """The indices, or the catch, that a column of errors or of months goes with."""
    indices = table.columns(INDEX)
    marks = ERROR_WORDS | _TIMING_WORDS | _AROUND
    words = _words(companion) - marks
    measured = [*indices, *(table.columns(CATCHES) if _words(companion) & ERROR_WORDS else ())]
    same = [column for column in measured if _words(column) - _AROUND - {"obs"} == words]
    wider = [column for column in measured if words and words <= _words(column)]
    if same or len(wider) == 1:
        return (same or wider)[:1]
    if sure and words and not (wider or words <= {"survey", "index", "indice", "campagne", "cpue", "i"}):
        return []
    before = [column for column in wider or indices if column.position < companion.position]
    return before[-1:] or list(wider or indices)[:1]


def _words(column: Column) -> set[str]:
    """In any case of letters, SPiCT's timeI2 and obsI2 share "i" and "2"."""
    spict = _SPICT.fullmatch(header_key(column.name))
    return set(filter(None, spict.groups()) if spict else header_words(column.name))


def _measured(table: Table) -> list[Column]:
    return [
        column
        for column in table.open_to(INDEX, ERROR, TIMING)
        if table.is_numeric(column) and not kind_of(table, column)
    ]


def _values(table: Table, column: Column) -> np.ndarray:
    with suppress(InputError):
        values = table.numbers(column, allow_negative=True)
        return values[~np.isnan(values)]
    return np.array([0.5, 1000.0])  # taken as an index, its fault is named when it is read


def _is_something_else(table: Table, column: Column) -> bool:
    words, key = _words(column), header_key(column.name)
    if words & (ERROR_WORDS | _OTHER_QUANTITIES) or _OTHER_NAMES.fullmatch(key) or TOTAL.fullmatch(key):
        return True
    if header_key(column.unit) in ("rate", "taux") or (
        words & _OF_THE_FISH and (words & _MEAN or not _is_index(column))
    ):
        return True
    values = _values(table, column)
    if column.position == 0 and len(values) > 2 and values[0] in (0, 1) and (np.diff(values) == 1).all():
        return True  # row numbers, which pandas calls "index"
    if holds_decimal_years(table, column) or (
        words & _TIMING_WORDS and (values.max() <= 13 or values.min() > 1800)
    ):
        return True
    if words & _BOUNDS and (not _is_index(column) or _bounds_another(table, column)):
        return True
    counted = words & _COUNTS and not (values % 1).any()
    return bool(counted or words & _OF_THE_SURVEY) and not words & _RATES


def _bounds_another(table: Table, column: Column) -> bool:
    """Whether it is "cpue_high" beside "cpue" or "cpue_low", and not "cpue_high_seas"."""
    rest = {word for word in _words(column) - _BOUNDS if not word.isdecimal()}
    return any(rest <= _words(other) for other in table.every_column if other != column)


def _choose_indices(table: Table, named: Sequence[str], *, catch_alone: bool) -> None:
    """With `catch_alone` the file is there for its catch, and other unnamed numbers are no indices."""
    if table.is_chosen(INDEX):
        return
    asked = [column for column in table.open_to(INDEX) if column.header in named]
    faulty = [c for c in table.columns(INDEX) if names_exactly(c.header, [INDEX]) and _is_faulty(table, c)]
    numbers = [column for column in _measured(table) if not _is_something_else(table, column)]
    summed = (
        parts_of_total(table, [c for c in numbers if not (_is_index(c) or _plays_another_role(c))])
        if table.has(CATCHES)
        else []
    )
    numbers = [column for column in numbers if column not in summed]
    found = [column for column in numbers if _is_index(column)]
    others = [column for column in numbers if not _plays_another_role(column) and column not in found]
    others = [
        column for column in others if np.ptp(_values(table, column)) or len(_values(table, column)) < 3
    ]
    estimates = sorted(filter(_is_estimate, others), key=lambda column: _ESTIMATES.index(_squeezed(column)))
    # "Survey SEN" beside "Artisanal SEN" only happens to hold an alias: both are indices.
    settled = faulty or table.has(EFFORT) or any(names_exactly(column.header, [INDEX]) for column in found)
    # RAM Legacy has hundreds of other series, none of them an index.
    settled = settled or (estimates and any(_squeezed(c) == "tcbest" for c in table.columns(CATCHES)))
    if not settled and not (catch_alone and not _names_its_catch(table)):
        found += [column for column in others if column not in estimates]
    if not found and not faulty:
        found = [column for column in others if _words(column) & _BIOMASS and not table.has(EFFORT)]
        found = found or ([] if table.has(EFFORT) else estimates[:1])
    found = _without_nominal(table, found, asked)
    table.assign(INDEX, sorted({*found, *faulty, *asked}, key=lambda column: column.position))
    spare = [c for c in others if c not in table.columns(INDEX) and (_words(c) & _BIOMASS or c in estimates)]
    if spare and not any(map(_is_estimate, table.columns(INDEX))):
        _warn_unused(table, spare)


def _is_faulty(table: Table, column: Column) -> bool:
    """Text under "cpue" is a fault; under "survey" it names the surveys."""
    return not table.is_numeric(column) and any(
        re.match(r"\W*\d", str(cell)) for cell in table.cells(column)[:200]
    )


def _names_its_catch(table: Table) -> bool:
    return any(best_role(column.header, [CATCHES]) for column in table.columns(CATCHES))


def _is_index(column: Column) -> bool:
    words = " ".join(word for word in header_key(column.name).split() if word != "std")
    match = best_role(column.header, ROLES) or best_role(words, ROLES)
    return match is not None and match[0] is INDEX


def _plays_another_role(column: Column) -> bool:
    return bool(
        best_role(column.header, ROLES)
        or best_role(" ".join(header_words(column.header)), (CATCHES, _YEAR, EFFORT))
    )


def _squeezed(column: Column) -> str:
    return header_key(column.name.partition(":")[0]).replace(" ", "")


def _is_estimate(column: Column) -> bool:
    return _squeezed(column) in _ESTIMATES


def _without_nominal(table: Table, found: list[Column], asked: Sequence[Column]) -> list[Column]:
    """A standardised rate stands for its nominal twin. Beside "cpue", "cpue_std" may be a deviation."""
    kept = list(found)
    for column in found:
        if not (marks := _words(column) & _STANDARDISED):
            continue
        for twin in found:
            if (
                twin in kept
                and not _words(twin) & _STANDARDISED
                and _words(twin) - _NOMINAL in (_words(column) - marks, set())
            ):
                if marks == {"std"} and not _words(twin) & _NOMINAL:
                    kept = [other for other in kept if other != column]
                    _warn_unused(table, [] if column in asked else [column])
                    break
                kept.remove(twin)
                if twin not in asked:
                    table.account.note(
                        Message(
                            "The standardised “{column}” is taken in place of “{other}”.",
                            column=column.header[:60],
                            other=twin.header[:60],
                        )
                    )
    return kept


def _warn_unused(table: Table, columns: Sequence[Column]) -> None:
    if columns:
        table.warn(
            Message(
                "Not used, though they may be abundance indices: {names}. To fit one, choose it "
                "(in a command: repeat --column index=HEADER).",
                names=listing(column.header for column in columns),
            )
        )


def is_error_file(table: Table) -> bool:
    """As JABBA's "seSWO_SA.csv", or "bigeye_cv.csv"."""
    return bool({"se", "cv", "cvs", "sd", "errors"} & set(header_words(table.file.name)))


def _holds_errors(table: Table, tables: Sequence[Table]) -> bool:
    """Whether the file gives the errors of another's indices, under the same headers."""
    columns = _measured(table)
    if (table.is_chosen(INDEX) and table.has(INDEX)) or table.has(CATCHES) or not columns:
        return False
    others = [other for other in tables if other is not table and not is_error_file(other)]
    if is_error_file(table):
        values = np.concatenate([_values(table, column) for column in columns])
        shared = any({column.header for column in columns} <= set(other.headers) for other in others)
        return shared or (
            any(len(other.headers) == len(table.headers) for other in others if not other.has(CATCHES))
            and values.max() <= 3
        )
    earlier = tables[: tables.index(table)]
    if not any({column.header for column in columns} <= set(other.headers) for other in earlier):
        return False
    values = np.concatenate([_values(table, column) for column in columns])
    if not (values.max() <= 1.5 and np.median(values) < 0.6):
        return False
    if not table.is_chosen(ERROR):
        table.warn(
            Message(
                "This file is taken as the standard errors of the indices, as it has their headers. If it "
                "holds other indices, give them other names."
            )
        )
    return True


def warn_of_guesses(table: Table) -> None:
    """Say which indices were taken on slight evidence."""
    columns = [] if table.is_chosen(INDEX) else table.columns(INDEX)
    for column in filter(_is_estimate, columns):
        table.warn(
            Message(
                "“{column}” looks like an assessment's estimate and not a survey: a fit to it is no "
                "independent check, and its limits are too narrow.",
                column=column.header[:60],
            )
        )
    guessed = [
        c.header
        for c in columns
        if not (_is_index(c) or _is_estimate(c) or c.header == VALUE or _words(c) & _BIOMASS)
    ]
    if guessed:
        message = Message(
            "These columns are taken as abundance indices: {names}.", names=", ".join(guessed)[:400]
        )
        # In a file of their own, numbers can hardly be anything else.
        table.warn(message) if table.has(CATCHES) else table.account.note(message)
