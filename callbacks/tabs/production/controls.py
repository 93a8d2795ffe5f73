"""The Production tab's controls, and the actions behind them."""

from typing import Any

from callbacks.tab import Download
from callbacks.tabs.production.state import ProductionState, record_of, study_of
from callbacks.uploads import TableInput, UploadedTable
from data.production.examples import MAX_TRUE_ALPHA, PAPER_ALPHA, synthetic_example
from data.production.series import ROLES, production_sheet, roles_of
from data.tables import preview
from data.tables.spreadsheets import write_csv
from engine.production.settings import FORM_NAMES, MAX_ALPHA, Driver, Form
from layouts.controls import Button, Choice, Control, Group, Note, Number, Several, Slider, Switch, Upload
from layouts.language import language, tr
from layouts.production.study import series_name


def controls(state: ProductionState) -> list[Control]:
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
            {driver.value: name for driver, name in drivers.items()},
            buttons=True,
            help=methods[state.driver],
        ),
    ]
    if state.driver is Driver.EQUILIBRIUM:
        shown.append(Slider("window", tr("Effort averaged over"), 1, 10, 1, tr("years")))
    if state.form is Form.REFUGE or state.view == "forms":
        shown.append(_refuge(state))
    shown.append(_series(state))
    if state.driver is not Driver.EQUILIBRIUM:
        start = Number(
            "start_share",
            tr("First year's biomass, as a share of the unfished biomass K"),
            empty=tr("estimated"),
            help=tr("Type 1 if the series starts with the fishery."),
        )
        shown.append(Group(tr("Expert settings"), [start], folded=True))
    return shown


def _refuge(state: ProductionState) -> Group:
    shown: list[Control] = [Switch("fix_alpha", tr("Fix the inaccessible share α"))]
    if state.fix_alpha:
        paper = PAPER_ALPHA if state.is_lesson else None
        shown.append(Slider("alpha", tr("Share in the first year"), 0.0, MAX_ALPHA, 0.01, paper=paper))
    reason = tr("The share falls as boats reach further.")
    shown.append(Slider("alpha_fall_pct", tr("Fall by the last year"), 0, 100, 5, "%", help=reason))
    return Group(tr(FORM_NAMES[Form.REFUGE]), shown)


def _series(state: ProductionState) -> Group:
    shown: list[Control] = []
    if state.table is None:
        examples = {"paper": tr("The paper's 15 periods"), "synthetic": tr("A synthetic stock with noise")}
        shown.append(Choice("example", tr("Example"), examples, action="use_example"))
    if state.is_lesson:
        label = tr("True inaccessible share")
        shown.append(Slider("true_alpha", label, 0.0, MAX_TRUE_ALPHA, 0.01, paper=PAPER_ALPHA))
    shown.append(Upload("table", tr("Load your own series")))
    series = record_of(state).series
    if series.indices:
        names = {name: series_name(series, name) for name in series.indices}
        shown.append(Several("indices", tr("Abundance indices"), names, ticks=True, fallback=list(names)))
    if state.table is None:
        shown.append(Note(tr("One row a year: year, catch, and effort or abundance indices.")))
        shown.append(Button(tr("Save a sample file"), "save_sample", look="quiet"))
    return Group(tr("Series"), shown)


def projection_controls(state: ProductionState) -> list[Control]:
    if state.driver is Driver.EQUILIBRIUM:
        return []
    by_catch = state.driver is Driver.CATCH
    label = tr("Future catch") if by_catch else tr("Future effort")
    return [
        Slider("level", label, 0, 3, 0.05, "×", paper=1, paper_label=tr("last year")),
        Slider("horizon", tr("Years ahead"), 1, 30, 1),
    ]


def use_example(state: ProductionState, example: Any) -> ProductionState:
    fresh = ProductionState(view=state.view).but(example=example)
    return fresh if fresh.is_lesson else fresh.but(form=Form.SCHAEFER, driver=Driver.CATCH)


def _use_table(state: ProductionState, table: UploadedTable) -> ProductionState:
    table = table.but(sheet=preview(table.file(), ROLES).sheet)  # so that the page names the sheet in use
    chosen = ProductionState(view=state.view, table=table, form=Form.SCHAEFER, driver=Driver.CATCH)
    study_of(chosen)  # so that the preview says why a series cannot be fitted
    return chosen


def save_sample(state: ProductionState, _: Any) -> Download:
    sheet = production_sheet(synthetic_example().series, (tr("A synthetic series, not observations."),))
    return Download("kayar-production-sample.csv", write_csv(sheet, french=language() == "fr"))


UPLOADS = {"table": TableInput(roles_of, _use_table, lambda state: use_example(state, state.example))}
