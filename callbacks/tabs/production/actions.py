"""What the Production tab's buttons and uploads do."""

from collections.abc import Callable
from typing import Any

from callbacks.tab import Download
from callbacks.tabs.production.state import ProductionState, study
from callbacks.uploads import TableInput, UploadedTable
from data.production.examples import synthetic_example
from data.production.series import ROLES, production_sheet, roles_of
from data.tables import preview
from data.tables.spreadsheets import write_csv
from engine.production.settings import Driver, Form
from layouts.language import language, tr


def use_example(state: ProductionState, example: Any) -> ProductionState:
    fresh = ProductionState(view=state.view).but(example=example)
    return fresh if fresh.is_lesson else fresh.but(form=Form.SCHAEFER, driver=Driver.CATCH)


def _use_table(state: ProductionState, table: UploadedTable) -> ProductionState:
    table = table.but(sheet=preview(table.file(), ROLES).sheet)  # so that the page names the sheet in use
    chosen = ProductionState(view=state.view, table=table, form=Form.SCHAEFER, driver=Driver.CATCH)
    study(chosen)  # so that the preview says why a series cannot be fitted
    return chosen


def save_sample(state: ProductionState, _: Any) -> Download:
    sheet = production_sheet(synthetic_example().series, (tr("A synthetic series, not observations."),))
    return Download("kayar-production-sample.csv", write_csv(sheet, french=language() == "fr"))


ACTIONS: dict[str, Callable[[ProductionState, Any], ProductionState | Download]] = {
    "use_example": use_example,
    "save_sample": save_sample,
}
UPLOADS = {"table": TableInput(roles_of, _use_table, lambda state: use_example(state, state.example))}
