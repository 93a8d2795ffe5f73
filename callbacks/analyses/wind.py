"""The options of the Sardinella tab and of `kayar wind`, and the fit that they stand for."""

from typing import Any, Literal, get_args

from callbacks.analyses.tables import TableOptions
from callbacks.options import Either, Number, OneOf, Table, Text, option, when
from data.wind.paper import SERIES_NAMES, SeriesName
from data.wind.series import FORMAT
from engine.wind.analysis import analyse
from engine.wind.fitting import Target
from engine.wind.series import LARGEST_VALUE
from layouts.sardinella.study import SardinellaStudy, Words


class WindOptions(TableOptions):
    command = "wind"
    reads = FORMAT

    table: tuple[Any, ...] = option(
        Table(),
        (),
        "tables of year, catch, effort and an environmental index, joined on the year",
        positional=True,
        repeats=True,
        tab="file",
    )
    series: SeriesName = option(
        OneOf(SERIES_NAMES), "aurita", "the paper's round sardinella, or both species", unless="table"
    )
    lag_weights: str = option(
        Text("W0,W1", commas=True, hint="str | Sequence[float]"),
        "",
        "weights of the index in this year and earlier ones, such as 2,1",
        needs=when(table=True),
    )
    fit_to: Target = option(OneOf(get_args(Target)), "cpue", "what is fitted")
    decay: float | Literal["free"] | None = option(
        Either(Number(), OneOf(["free"])),
        None,
        "how fast CPUE falls with effort, or free to fit it (default: an assumed value)",
        unit="per unit of effort",
    )
    wind: float | None = option(
        Number(-LARGEST_VALUE, LARGEST_VALUE, "V"), None, "the wind, or your index (default: its mean)"
    )
    effort: float | None = option(
        Number(0, LARGEST_VALUE, "F"), None, "the effort (default: the last year's)"
    )
    confidence: float = option(Number(50, 100, "PERCENT"), 95, "the level of every interval")


def study_of(options: WindOptions, words: Words) -> SardinellaStudy:
    source = words.source
    analysis = analyse(
        source.series,
        options.decay if isinstance(options.decay, float) else source.decay,
        fit_decay=options.decay == "free",
        target=options.fit_to,
        level=options.confidence / 100,
    )
    wind = source.average_wind if options.wind is None else options.wind
    effort = source.last_effort if options.effort is None else options.effort
    return SardinellaStudy(words, analysis, wind, effort)
