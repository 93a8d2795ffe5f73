"""The Production tab's controls."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from data.production.examples import MAX_TRUE_ALPHA, PAPER_ALPHA
from data.production.series import StockRecord
from data.wind.paper import SERIES_NAMES
from engine.production.observations import Name
from engine.production.series import ProductionSeries
from engine.production.settings import FORM_NAMES, MAX_ALPHA, Driver, Form
from engine.production.state_space.model import is_catch_rate
from engine.production.state_space.priors import RESILIENCE, Convention, Defaults
from engine.production.state_space.rules import RULE_NAMES, Kind, Rule
from engine.production.state_space.trials import YEAR_LIMITS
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


def model(driver: Driver, *, is_state_space: bool) -> list[Control]:
    drivers = {Driver.CATCH: tr("Catch"), Driver.EFFORT: tr("Effort"), Driver.EQUILIBRIUM: tr("Equilibrium")}
    methods = {
        Driver.CATCH: tr("Catches are taken from the stock year by year, and the indices are fitted."),
        Driver.EFFORT: tr("Effort is applied through each year, and the catches are fitted."),
        Driver.EQUILIBRIUM: tr("An approximation: CPUE is fitted to the mean of recent effort."),
    }
    shown: list[Control] = [
        Choice("form", tr("Model to fit"), {form.value: tr(name) for form, name in FORM_NAMES.items()})
    ]
    if not is_state_space:
        options = {each.value: name for each, name in drivers.items()}
        shown.append(Choice("driver", tr("Fit driven by"), options, buttons=True, help=methods[driver]))
    if driver is Driver.CATCH:
        reason = tr("The state-space model: wider and truer intervals, priors and catch advice.")
        shown.append(Switch("state_space", tr("Allow for good and bad years"), help=reason))
    if driver is Driver.EQUILIBRIUM:
        shown.append(Slider("window", tr("Effort averaged over"), 1, 10, 1, tr("years")))
    return shown


def folded_model(shown: Sequence[Control]) -> Group:
    return Group(tr("Model"), shown, folded=True)


def try_again() -> Button:
    return Button(tr("Try the fit again"), "try_again", look="main")


def to_rules() -> Button:
    return Button(tr("Advise by a harvest rule"), "use_rule")


def rule(standard: Rule) -> list[Control]:
    """`standard` is the rule in force, with its standard settings."""
    kinds = {kind.value: tr(name) for kind, name in RULE_NAMES.items()}
    label, low, high, step = {
        Kind.CONSTANT: (tr("Catch (1 = MSY)"), 0.2, 1.5, 0.05),
        Kind.TREND: (tr("Share of the last catch"), 0.8, 1.1, 0.01),
    }.get(standard.kind, (tr("Fishing rate (1 = at MSY)"), 0.2, 1.5, 0.05))
    trigger = Slider("trigger", tr("Biomass trigger (1 = at MSY)"), 0, 1.5, 0.05, fallback=standard.trigger)
    return [
        Choice("rule", tr("Harvest rule"), kinds, action="use_rule", fallback=standard.kind.value),
        Slider("rate", label, low, high, step, fallback=standard.rate),
        *([] if standard.kind is Kind.CONSTANT else [trigger]),
        Slider(
            "max_change_pct",
            tr("Largest yearly change"),
            5,
            50,
            5,
            "%",
            help=tr("Deeper cuts if overfished."),
        ),
        Button(tr("Tune to my goals"), "tune"),
    ]


def goals() -> Group:
    shown = [
        Slider("chance_pct", tr("Least chance of a healthy stock"), 50, 95, 5, "%"),
        Slider("risk_pct", tr("Greatest risk of collapse"), 1, 30, 1, "%"),
        Slider("rule_years", tr("Years ahead"), *YEAR_LIMITS, 1),
    ]
    return Group(tr("Goals"), shown, folded=True)


def constant_catch(record: StockRecord, catch: float, horizon: int) -> list[Control]:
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
    record: StockRecord,
    used: Mapping[int, Name],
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
    shown.append(_range("k", tr("Unfished biomass K"), None, record.catch_unit))
    if is_k_half_given:
        shown.append(Note(tr("K's range counts once it has both ends.")))
    return Group(tr("What you know"), [*shown, *_circumstances(defaults, record, used)], folded=True)


def _circumstances(defaults: Defaults, record: StockRecord, used: Mapping[int, Name]) -> list[Control]:
    series, none = record.series, {None: tr("None")}
    next_year = str(series.years[series.fished_years - 1] + 1)
    surveys = {name: series_name(series, name) for name in used.values() if isinstance(name, str)}
    shown: list[Control] = [
        Number(
            "creep_pct",
            tr("Yearly gain in fishing power (creep)"),
            "%",
            empty=tr("about 1") if defaults.creep.spread else tr("none"),
            help=tr("Better gear keeps catch rates up while the stock falls."),
        ),
        Number(
            "interim_catch",
            tr("Catch already set for {year}", year=next_year),
            record.catch_unit,
            empty=tr("none"),
        ),
    ]
    if surveys:
        shown.append(Choice("absolute", tr("Survey in true biomass"), {**none, **surveys}))
    if record.drivers:
        drivers = {name: series_name(series, name) for name in record.drivers}
        shown.append(Choice("environment", tr("Driver of good and bad years"), {**none, **drivers}))
    return shown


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
        is_mid_year = driver is Driver.EFFORT or (rates_at_mid_year and is_catch_rate(series, name))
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
            Switch("trust_model", tr("Leave out the error measured on assessed stocks")),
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


def source(*, is_example: bool, is_lesson: bool) -> Group:
    shown: list[Control] = []
    if is_example:
        examples = {"synthetic": tr("A synthetic stock"), "paper": tr("The paper's lesson")}
        examples |= {name: tr(title) for name, title in SERIES_NAMES.items()}
        shown.append(Choice("example", tr("Example"), examples, action="use_example"))
    if is_lesson:
        label = tr("True inaccessible share")
        shown.append(Slider("true_alpha", label, 0.0, MAX_TRUE_ALPHA, 0.01, paper=PAPER_ALPHA))
    shown.append(Upload("table", tr("Load your own series")))
    if is_example:
        shown.append(Button(tr("Save a sample file"), "save_sample", look="quiet"))
    return Group(tr("Series"), shown)


def indices(series: ProductionSeries) -> list[Control]:
    names = {name: series_name(series, name) for name in series.indices}
    return (
        [Several("indices", tr("Abundance indices"), names, ticks=True, fallback=list(names))]
        if names
        else []
    )


def projection(record: StockRecord, driver: Driver, catch: float) -> list[Control]:
    if driver is Driver.EQUILIBRIUM:
        return []
    effort = Slider("level", tr("Future effort"), 0, 3, 0.05, "×", paper=1, paper_label=tr("last year"))
    horizon = Slider("horizon", tr("Years ahead"), 1, _MOST_YEARS_AHEAD, 1)
    return [_future_catch(record, catch) if driver is Driver.CATCH else effort, horizon]
