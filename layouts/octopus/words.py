"""Options, gains and waits in the user's words."""

from data.octopus import paper
from engine.messages import translatable
from engine.octopus.advice import ALL_YEARS, Analysis, Option, Payback
from engine.octopus.catch import CatchAtAge
from engine.octopus.projection import Closure
from layouts.language import month_name, number, percent, plural, tr
from layouts.panels import Cell, KeyFigure, tone_of

CATEGORY_COLUMNS = {
    "name": translatable("Category"),
    "from_g": translatable("From (g)"),
    "to_g": translatable("To (g)"),
    "price": translatable("Relative price"),
}
GROWTH_COLUMNS = {
    "age": translatable("Age (months)"),
    "from_g": translatable("From (g)"),
    "mean_g": translatable("Mean (g)"),
    "min_size_g": translatable("Spared by (g)"),
}
_NEGLIGIBLE_PCT = 0.05


def size_name(size_g: float) -> str:
    return f"{number(size_g, 6)}\u00a0g" if size_g else tr("any size")


def length_name(months: int) -> str:
    return plural("{count} month", "{count} months", months) if months else tr("no closure")


def closure_name(closure: Closure, *, short: bool = True) -> str:
    if not closure.months:
        return tr("no closure")
    ends = dict.fromkeys((closure.first_month, closure.last_month))
    return "–".join(month_name(month, short=short) for month in ends)


def rules(option: Option) -> str:
    return f"{closure_name(option.closure)}, {size_name(option.min_size_g)}"


def rules_in_full(option: Option) -> str:
    months, size = closure_name(option.closure, short=False), size_name(option.min_size_g)
    if not option.closure.months:
        return tr("a minimum size of {size} and no closure", size=size)
    if not option.min_size_g:
        return tr("to close in {months} with no minimum size", months=months)
    return tr("to close in {months} with a minimum size of {size}", months=months, size=size)


def period(catch: CatchAtAge, year: int) -> str:
    years = (catch.years[0], catch.years[-1]) if year == ALL_YEARS else (catch.years[year],)
    return "–".join(map(str, dict.fromkeys(years)))


def change_title(analysis: Analysis) -> str:
    return tr("Change in value (%)") if analysis.by_value else tr("Change in yield (%)")


def gain(gain_pct: float) -> str:
    return percent(gain_pct / 100, 1, signed=True)


def beside_the_paper(analysis: Analysis, option: Option, year: int | None) -> str:
    """The printed gain in that year, or a warning that the paper does not cover the option, or nothing."""
    if paper.is_extrapolated(analysis, option):
        return tr("outside Table 4")
    printed = None if year is None else paper.printed_gain(analysis, year, option)
    return (
        tr("paper: {gain}", gain=gain(printed.gain_pct)) if printed and printed.gain_pct is not None else ""
    )


def gain_figure(label: str, gain_pct: float, note: str = "") -> KeyFigure:
    return KeyFigure(label, gain(gain_pct), note, tone_of(gain_pct, _NEGLIGIBLE_PCT))


def gain_cell(gain_pct: float) -> Cell:
    return Cell(gain(gain_pct), float(gain_pct), tone_of(gain_pct, _NEGLIGIBLE_PCT))


def payback_figure(label: str, payback: Payback) -> KeyFigure:
    """A year that the catches leave unfinished counts only if it has already paid back."""
    waits = [wait for wait in payback.months if wait is not None]
    failed = sum(
        wait is None and not cut for wait, cut in zip(payback.months, payback.cut_short, strict=True)
    )
    if not waits:
        return KeyFigure(label, tr("over a year, if ever") if failed else tr("unknown"))
    if max(waits) == 0:
        value = tr("no time")
    elif min(waits) == max(waits):
        value = length_name(waits[0])
    else:
        value = tr("{low} to {high} months", low=min(waits), high=max(waits))
    note = plural(
        "in {count} year out of {total}",
        "in {count} years out of {total}",
        len(waits),
        total=len(waits) + failed,
    )
    return KeyFigure(label, value, note)
