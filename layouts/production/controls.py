"""The Production tab's controls."""

from data.production.examples import MAX_TRUE_ALPHA, PAPER_ALPHA
from engine.production.series import ProductionSeries
from engine.production.settings import FORM_NAMES, MAX_ALPHA, Driver, Form
from layouts.controls import Button, Choice, Control, Group, Note, Number, Several, Slider, Switch, Upload
from layouts.language import tr
from layouts.production.study import series_name


def model(driver: Driver) -> list[Control]:
    drivers = {Driver.CATCH: tr("Catch"), Driver.EFFORT: tr("Effort"), Driver.EQUILIBRIUM: tr("Equilibrium")}
    methods = {
        Driver.CATCH: tr("Catches are taken from the stock year by year, and the indices are fitted."),
        Driver.EFFORT: tr("Effort is applied through each year, and the catches are fitted."),
        Driver.EQUILIBRIUM: tr("An approximation: CPUE is fitted to the mean of recent effort."),
    }
    shown: list[Control] = [
        Choice("form", tr("Model to fit"), {form.value: tr(name) for form, name in FORM_NAMES.items()}),
        Choice(
            "driver",
            tr("Fit driven by"),
            {each.value: name for each, name in drivers.items()},
            buttons=True,
            help=methods[driver],
        ),
    ]
    if driver is Driver.EQUILIBRIUM:
        shown.append(Slider("window", tr("Effort averaged over"), 1, 10, 1, tr("years")))
    return shown


def expert(driver: Driver) -> list[Control]:
    shown: list[Control] = []
    if driver is not Driver.EQUILIBRIUM:
        start = Number(
            "start_share",
            tr("First year's biomass, as a share of the unfished biomass K"),
            empty=tr("estimated"),
            help=tr("Type 1 if the series starts with the fishery."),
        )
        shown.append(Group(tr("Expert settings"), [start], folded=True))
    return shown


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


def projection(driver: Driver) -> list[Control]:
    if driver is Driver.EQUILIBRIUM:
        return []
    by_catch = driver is Driver.CATCH
    label = tr("Future catch") if by_catch else tr("Future effort")
    return [
        Slider("level", label, 0, 3, 0.05, "×", paper=1, paper_label=tr("last year")),
        Slider("horizon", tr("Years ahead"), 1, 30, 1),
    ]
