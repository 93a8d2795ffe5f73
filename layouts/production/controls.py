"""The Production tab's controls."""

import math
from collections.abc import Mapping

import numpy as np

from data.production.examples import MAX_TRUE_ALPHA, PAPER_ALPHA
from data.production.series import StockRecord
from engine.production.observations import Name
from engine.production.series import ProductionSeries
from engine.production.settings import FORM_NAMES, MAX_ALPHA, Driver, Form
from engine.production.state_space.model import is_catch_rate
from engine.production.state_space.priors import RESILIENCE, Convention, Defaults
from layouts.controls import (
    Button,
    Choice,
    Control,
    Group,
    Note,
    Number,
    Row,
    Several,
    Slider,
    Switch,
    Upload,
)
from layouts.language import capitalised, month_name, number, tr
from layouts.production.study import series_name

OWN_RANGE = "range"
_MOST_YEARS_AHEAD = 30


def model(driver: Driver, *, is_state_space: bool, has_failed: bool) -> list[Control]:
    drivers = {Driver.CATCH: tr("Catch"), Driver.EFFORT: tr("Effort"), Driver.EQUILIBRIUM: tr("Equilibrium")}
    methods = {
        Driver.CATCH: tr("Catches are taken from the stock year by year, and the indices are fitted."),
        Driver.EFFORT: tr("Effort is applied through each year, and the catches are fitted."),
        Driver.EQUILIBRIUM: tr("An approximation: CPUE is fitted to the mean of recent effort."),
    }
    shown: list[Control] = [
        Choice("form", tr("Model to fit"), {form.value: tr(name) for form, name in FORM_NAMES.items()})
    ]
    if has_failed:
        shown.insert(0, Button(tr("Try the fit again"), "try_again", look="main"))
    if not is_state_space:
        options = {each.value: name for each, name in drivers.items()}
        shown.append(Choice("driver", tr("Fit driven by"), options, buttons=True, help=methods[driver]))
    if driver is Driver.CATCH:
        reason = tr("The state-space model: wider and truer intervals, priors and catch advice.")
        shown.append(Switch("state_space", tr("Allow for good and bad years"), help=reason))
    if driver is Driver.EQUILIBRIUM:
        shown.append(Slider("window", tr("Effort averaged over"), 1, 10, 1, tr("years")))
    return shown


def advice(record: StockRecord, catch: float, horizon: int) -> list[Control]:
    last = int(record.series.years[record.series.fished_years - 1])
    return [
        _future_catch(record, catch),
        Slider(
            "by_year",
            tr("Healthy by the year"),
            last + 1,
            last + _MOST_YEARS_AHEAD,
            1,
            fallback=last + horizon,
        ),
        Slider("chance_pct", tr("With a chance of at least"), 50, 95, 5, "%"),
    ]


def _future_catch(record: StockRecord, catch: float) -> Slider:
    series = record.series
    top = 1.5 * float(np.nanmax(series.catch))
    step = 10.0 ** math.floor(math.log10(top / 100))
    return Slider(
        "catch",
        tr("Future catch, each year"),
        0,
        float(f"{top:.2g}"),
        step,
        record.catch_unit,
        paper=float(series.catch[series.fished_years - 1]),
        paper_label=tr("last year"),
        fallback=catch,
    )


def priors(
    defaults: Defaults,
    unit: str,
    *,
    own_r: bool,
    own_start: bool,
    is_start_fixed: bool,
    is_k_half_given: bool,
) -> Group:
    words = {"very-low": tr("Very low"), "low": tr("Low"), "medium": tr("Medium"), "high": tr("High")}
    resilience = {
        key: tr("{label}: r from {low} to {high}", label=words[key], low=number(low), high=number(high))
        for key, (low, high) in RESILIENCE.items()
    }
    depletion = {
        "unfished": tr("Not yet fished"),
        "light": tr("Lightly fished"),
        "half": tr("About half gone"),
        "heavy": tr("Heavily depleted"),
        "unknown": tr("It could be anything"),
    }
    usual, own = {None: tr("The usual prior")}, {OWN_RANGE: tr("A range of my own")}
    reason = tr("How fast the stock grows back. FishBase gives it for each species.")
    shown: list[Control] = [
        Choice("resilience", tr("Resilience"), {**usual, **resilience, **own}, help=reason)
    ]
    if own_r:
        shown.append(_range("r", tr("Growth rate r"), defaults.r.range))
    if not is_start_fixed:
        shown.append(Choice("depletion", tr("The stock in the first year"), {**usual, **depletion, **own}))
        if own_start:
            shown.append(_range("start", tr("Share of K"), defaults.start.range))
    shown.append(_range("k", tr("Unfished biomass K"), None, unit))
    if is_k_half_given:
        shown.append(Note(tr("K's range counts once it has both ends.")))
    return Group(tr("What you already know (priors)"), shown, folded=False)


def _range(field: str, name: str, usual: tuple[float, float] | None, unit: str = "") -> Row:
    labels = {"low": tr("{name}, from", name=name), "high": tr("{name}, up to", name=name)}
    empty = "" if usual else tr("not known")
    return Row(
        [
            Number(f"{field}_{end}", label, unit, empty=empty, fallback=fallback and round(fallback, 2))
            for (end, label), fallback in zip(labels.items(), usual or (None, None), strict=True)
        ]
    )


def measures(
    series: ProductionSeries, used: Mapping[int, Name], driver: Driver, *, rates_at_mid_year: bool
) -> Group:
    """When and how well each index is measured. `used` holds those in the fit, by their place."""
    months = {"start": tr("1 January"), "mid-year": tr("Mid-year, or all year")}
    dates: dict[str | int | None, str] = {"start": months["start"], "mid-year": months["mid-year"]}
    dates |= {month: capitalised(month_name(month)) for month in range(1, 13)}
    shown: list[Control] = []
    for place, name in used.items():
        is_mid_year = driver is Driver.EFFORT or (rates_at_mid_year and is_catch_rate(name))
        assumed = tr("Assumed: {date}", date=months["mid-year" if is_mid_year else "start"])
        label = series_name(series, name)
        if driver is not Driver.EQUILIBRIUM:
            options = {None: tr("As in the file") if name in series.timing else assumed, **dates}
            shown.append(Choice(f"months.{place}", tr("{name}: measured in", name=label), options))
        empty = tr("as in the file") if name in series.log_errors else tr("estimated")
        shown.append(Number(f"cvs.{place}", tr("{name}: CV (0.2 = 20%)", name=label), empty=empty))
    if driver is Driver.CATCH:
        empty = tr("exact") if series.catch_log_errors is None else tr("as in the file")
        shown.append(Number("catch_cv", tr("{name}: CV (0.2 = 20%)", name=tr("Catch")), empty=empty))
    return Group(tr("Dates and errors"), shown, folded=True)


def expert(*, is_state_space: bool, is_vague: bool) -> Group:
    shown: list[Control] = [
        Number(
            "start_share",
            tr("First year's biomass, as a share of the unfished biomass K"),
            empty=tr("estimated"),
            help=tr("Type 1 if the series starts with the fishery."),
        )
    ]
    if is_state_space:
        conventions = {Convention.KAYAR.value: "Kayar", Convention.JABBA.value: "JABBA"}
        size = Number("process_error", tr("Size of good and bad years"), empty=tr("estimated"))
        shown += [
            Choice("priors", tr("Usual priors"), conventions, buttons=True),
            Switch("vague_process", tr("JABBA's vague prior on good and bad years")),
            *([] if is_vague else [size]),
            Switch("steady_start", tr("No good or bad years before the first index")),
            Number("error_floor", tr("Least error of an index"), empty=tr("usual")),
            Number("ceiling", tr("Greatest share of K"), empty=tr("usual")),
            Number("seed", tr("Seed of the random draws"), whole=True),
        ]
    return Group(tr("Expert settings"), shown, folded=True)


def refuge(*, fixed: bool, is_lesson: bool) -> Group:
    shown: list[Control] = [Switch("fix_alpha", tr("Fix the inaccessible share α"))]
    if fixed:
        paper = PAPER_ALPHA if is_lesson else None
        shown.append(Slider("alpha", tr("Share in the first year"), 0.0, MAX_ALPHA, 0.01, paper=paper))
    reason = tr("The share falls as boats reach further.")
    shown.append(Slider("alpha_fall_pct", tr("Fall by the last year"), 0, 100, 5, "%", help=reason))
    return Group(tr(FORM_NAMES[Form.REFUGE]), shown)


def source(series: ProductionSeries, *, is_example: bool, is_lesson: bool) -> Group:
    shown: list[Control] = []
    if is_example:
        examples = {"paper": tr("The paper's 15 periods"), "synthetic": tr("A synthetic stock with noise")}
        shown.append(Choice("example", tr("Example"), examples, action="use_example"))
    if is_lesson:
        label = tr("True inaccessible share")
        shown.append(Slider("true_alpha", label, 0.0, MAX_TRUE_ALPHA, 0.01, paper=PAPER_ALPHA))
    shown.append(Upload("table", tr("Load your own series")))
    if series.indices:
        names = {name: series_name(series, name) for name in series.indices}
        shown.append(Several("indices", tr("Abundance indices"), names, ticks=True, fallback=list(names)))
    if is_example:
        shown.append(Note(tr("One row a year: year, catch, and effort or abundance indices.")))
        shown.append(Button(tr("Save a sample file"), "save_sample", look="quiet"))
    return Group(tr("Series"), shown)


def projection(record: StockRecord, driver: Driver, catch: float) -> list[Control]:
    if driver is Driver.EQUILIBRIUM:
        return []
    effort = Slider("level", tr("Future effort"), 0, 3, 0.05, "×", paper=1, paper_label=tr("last year"))
    horizon = Slider("horizon", tr("Years ahead"), 1, _MOST_YEARS_AHEAD, 1)
    return [_future_catch(record, catch) if driver is Driver.CATCH else effort, horizon]
