"""Options, gains and waits in the user's words."""

from collections.abc import Sequence

from data.octopus import paper
from engine.compiled import Floats
from engine.messages import translatable
from engine.octopus.advice import ALL_YEARS, Analysis, Option, Payback
from engine.octopus.catch import CatchAtAge
from engine.octopus.projection import Closure
from layouts.language import month_name, number, percent, plural, tr
from layouts.panels import Cell, KeyFigure, Tone, tone_of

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
_MOST_YEARS_NAMED = 3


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
    if not option.has_rule:
        return tr("no rules")
    return f"{closure_name(option.closure)}, {size_name(option.min_size_g)}"


def measures(option: Option) -> str:
    """As the subject of a sentence."""
    months, size = closure_name(option.closure, short=False), size_name(option.min_size_g)
    if not option.closure.months:
        return tr("A minimum size of {size}", size=size) if option.min_size_g else tr("Having no rules")
    if not option.min_size_g:
        return tr("Closing in {months}", months=months)
    return tr("Closing in {months} with a {size} minimum", months=months, size=size)


def starred(analysis: Analysis, option: Option) -> str:
    return rules(option) + (" *" if paper.is_extrapolated(analysis, option) else "")


def footnote(analysis: Analysis) -> str:
    return tr("* Outside the paper's Table 4, and so less sure.") if paper.is_reconstructed(analysis) else ""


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


def span(gains_pct: Floats, decimals: int = 0) -> str:
    """From the lowest of the models' gains to the highest, or one figure where they read the same."""
    low, high = (percent(end / 100, decimals, signed=True) for end in (gains_pct.min(), gains_pct.max()))
    return low if low == high else tr("{low} to {high}", low=low, high=high)


def span_tone(gains_pct: Floats) -> Tone:
    low, high = (tone_of(end, _NEGLIGIBLE_PCT) for end in (gains_pct.min(), gains_pct.max()))
    return low if low == high else ""


def span_cell(gains_pct: Floats) -> Cell:
    """Downloads carry the lowest gain."""
    return Cell(span(gains_pct, 1), float(gains_pct.min()), span_tone(gains_pct))


def payback_figure(label: str, payback: Payback, years: Sequence[int]) -> KeyFigure:
    """In how many years, and only then how soon. An unfinished year counts once it has paid back."""
    waits = [wait for wait in payback.months if wait is not None]
    failed = [
        str(year)
        for year, wait, cut in zip(years, payback.months, payback.cut_short, strict=True)
        if wait is None and not cut
    ]
    total = len(waits) + len(failed)
    if not total:
        return KeyFigure(label, tr("Not known"), tr("the catches end too soon"))
    if not failed and max(waits) == 0:
        return KeyFigure(label, tr("Nothing to make up"), tr("landings never fall behind"))
    value = plural("{count} year out of {total}", "{count} years out of {total}", len(waits), total=total)
    notes = []
    if late := [wait for wait in waits if wait]:
        low, high = min(late), max(late)
        delay = length_name(low) if low == high else tr("{low} to {high} months", low=low, high=high)
        notes.append(tr("after {delay}", delay=delay))
    if 0 < len(failed) <= _MOST_YEARS_NAMED:
        notes.append(tr("not in {years}", years=", ".join(failed)))
    return KeyFigure(label, value, remarks(*notes))


def remarks(*parts: str) -> str:
    return " · ".join(filter(None, parts))
