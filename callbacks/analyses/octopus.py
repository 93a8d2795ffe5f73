"""The options of the Octopus tab, of `kayar octopus` and of `kayar vpa`, and what they stand for."""

import re
from pathlib import Path
from typing import Any, NamedTuple, Self

from callbacks.analyses.tables import TableOptions
from callbacks.options import Commas, Either, Number, OneOf, Switch, Table, Whole, option, when
from callbacks.options.kinds import is_frame
from callbacks.uploads import Stored
from data.octopus import paper
from data.octopus.catch_at_age import CATCH_FORMAT
from engine.octopus.advice import Analysis, Option
from engine.octopus.agreement import ADVISED, Agreement
from engine.octopus.catch import MAX_AGES, CatchAtAge
from engine.octopus.cohort import (
    MAX_MORTALITY,
    MAX_SELECTIVITY_STEPS,
    YEARLY_M,
    YEARLY_TERMINAL_F,
    Assumptions,
)
from engine.octopus.projection import MAX_EFFORT, Closure, Response
from engine.octopus.sizes import SizeTables

Mortality = float | tuple[float, ...] | tuple[tuple[float, ...], ...]
_PLUS_GROUP = "the oldest age keeps its survivors"
_SHARE = Number(0, 1, "SHARE")
_AS_ADVISED = OneOf([ADVISED])


class _Rates(Commas):
    """One rate, or one for each age."""

    def __init__(self, letter: str) -> None:
        super().__init__(Number(0, MAX_MORTALITY, letter))
        self.expected = f"{self.item.expected}, or one for each age"

    def read(self, value: Any) -> Any:
        rates = super().read(value)
        if not rates:
            raise self.wrong(value)
        return rates if len(rates) > 1 else rates[0]


class _RatesOrTable(_Rates):
    def __init__(self, letter: str) -> None:
        super().__init__(letter)
        self.metavar, self.hint = f"{self.metavar}|FILE", f"{self.hint} | {Table.hint}"
        self.expected += ", or a file"

    def read(self, value: Any) -> Any:
        is_path = isinstance(value, str) and (
            re.search(r"[/\\]|\.[a-zA-Z]{3,4}$", value) or Path(value[:255]).is_file()
        )
        is_table = is_path or is_frame(value) or isinstance(value, Path | Stored)
        return Table().read(value) if is_table else super().read(value)


def _natural_mortality(default: float | None, **more: Any) -> Any:
    meaning = "natural mortality: one value, one for each age, or a file laid out like the weights"
    return option(_RatesOrTable("M"), default, meaning, unit="a time step", **more)


def _terminal_f(default: float | None, **more: Any) -> Any:
    meaning = "fishing mortality in the last step: one value, or one for each age"
    return option(_Rates("F"), default, meaning, unit="a time step", **more)


def _selectivity_steps(default: int) -> Any:
    meaning = "scale the terminal F at each age as in the N steps before; 0 for no scaling"
    return option(Whole(0, MAX_SELECTIVITY_STEPS), default, meaning)


class CohortOptions(TableOptions):
    """the cohort analysis"""

    reads = CATCH_FORMAT

    table: Any
    m: Any = _natural_mortality(paper.PAPER_M)
    terminal_f: float | tuple[float, ...] = _terminal_f(paper.TERMINAL_F)
    selectivity_steps: int = _selectivity_steps(paper.ASSUMPTIONS.selectivity_steps)
    oldest_from_ages: int = option(
        Whole(0, MAX_AGES),
        Assumptions.oldest_from_ages,
        "F at the oldest age is the mean of the N ages before it; 0 for the terminal F",
    )
    plus_group: bool = option(Switch(), False, _PLUS_GROUP)
    exact: bool = option(Switch(), False, "solve Baranov's equation in place of Pope's approximation")
    weights: Any = option(Table(), None, "mean weights at age: a table, or a Lowestoft file", unit="kg")
    categories: Any = option(Table(), None, "a table of category, from_g, to_g, price", tab=False)
    growth: Any = option(Table(), None, "a table of age, from_g, mean_g, min_size_g", tab=False)


class VpaOptions(CohortOptions):
    command = "vpa"

    table = option(
        Table("CATCH"),
        None,
        "catch at age, a Lowestoft file, or landings by category",
        positional=True,
        required=True,
    )
    m = _natural_mortality(None, advised=YEARLY_M, required=True)
    terminal_f = _terminal_f(None, advised=YEARLY_TERMINAL_F, required=True)
    selectivity_steps = _selectivity_steps(Assumptions.selectivity_steps)
    plus_group = option(Switch(), False, _PLUS_GROUP, advised=True)


class OctopusOptions(CohortOptions):
    command = "octopus"

    table = option(
        Table("CATCH"),
        None,
        "monthly catch at age, or landings by category (default: 1996–99, reconstructed from the paper)",
        positional=True,
        tab="catch",
    )
    first_month: Any = option(
        Either(Whole(1, 12, "MONTH"), _AS_ADVISED),
        paper.ADVICE.closure.first_month,
        "the first closed month of your own option",
        advised=ADVISED,
    )
    months: Any = option(
        Either(Whole(0, 12), _AS_ADVISED),
        paper.ADVICE.closure.months,
        "the length of its closure",
        unit="months",
        advised=ADVISED,
    )
    min_size: Any = option(
        Either(Number(0, 1e7, "GRAMS"), _AS_ADVISED),
        None,
        "its minimum size; 0 for none (default: 350)",
        advised=ADVISED,
        tab="min_size_g",
    )
    effort: float = option(Number(0, MAX_EFFORT), 1, "multiplies effort under every option")
    compliance: float = option(_SHARE, 1, "the share of effort that obeys the rules", percent=True)
    displacement: float = option(
        _SHARE, 0, "the share of the closed months' effort that moves to the open ones", percent=True
    )
    release_survival: float = option(
        _SHARE, 1, "the share of undersized animals that survive release", percent=True
    )
    by_value: bool = option(Switch(), False, "measure gains in value, with the categories' prices")
    equal_years: bool = option(Switch(), False, "weigh the years alike, and not by their catch")
    corrections: bool = option(
        Switch(), False, "undo Senegal's closures of 1996, 1997 and 1999 (Table 3)", needs=when(table=True)
    )


def usual_assumptions(*, monthly: bool) -> dict[str, Any]:
    """The tab's. An octopus dies after its last age, while a yearly table's last age holds all older fish."""
    declared = (OctopusOptions if monthly else VpaOptions).declared
    return {name: declared[name].advised for name in ("m", "terminal_f", "selectivity_steps", "plus_group")}


def assumptions_of(options: CohortOptions, mortality: Mortality) -> Assumptions:
    """`mortality` is `options.m`, or what its file holds."""
    return Assumptions(
        natural_mortality=mortality,
        terminal_f=options.terminal_f,
        selectivity_steps=options.selectivity_steps,
        oldest_from_ages=options.oldest_from_ages,
        plus_group=options.plus_group,
        exact=options.exact,
    )


def option_of(options: OctopusOptions, agreement: Agreement) -> Option:
    """Each of its three parts may follow the advice."""
    size = paper.default_size(agreement.central.tables) if options.min_size is None else options.min_size
    first, months = options.first_month, options.months
    if ADVISED in (first, months, size):
        if not agreement.central.catch.monthly:  # there is no advice, and no use for an option
            return Option()
        closure, advised_size = agreement.advised
        first = closure.first_month if first == ADVISED else first
        months = closure.months if months == ADVISED else months
        size = advised_size if size == ADVISED else size
    return Option(Closure(first, months), size)


class Terms(NamedTuple):
    """All that the comparison of options depends on, besides its tables. The tab's cache is keyed on it."""

    assumptions: Assumptions
    response: Response
    corrected: bool
    by_value: bool
    equal_years: bool

    @classmethod
    def of(cls, options: OctopusOptions, mortality: Mortality) -> Self:
        response = Response(
            options.effort, options.compliance, options.displacement, options.release_survival
        )
        assumptions = assumptions_of(options, mortality)
        return cls(assumptions, response, options.corrections, options.by_value, options.equal_years)

    def agreement(self, weighed: CatchAtAge, tables: SizeTables) -> Agreement:
        corrections = paper.corrections() if self.corrected else ()
        central = Analysis(
            weighed, tables, self.assumptions, self.response, corrections, self.by_value, self.equal_years
        )
        return Agreement(central, paper.other_reconstructions(weighed))
