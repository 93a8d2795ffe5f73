"""What the Production tab's buttons and uploads do."""

from collections.abc import Callable
from typing import Any

from callbacks.tab import Download
from callbacks.tabs.production import running
from callbacks.tabs.production.state import ProductionState, posed
from callbacks.uploads import TableInput, UploadedTable
from data.production.examples import synthetic_example
from data.production.series import production_format, production_sheet
from data.tables import preview
from data.tables.spreadsheets import write_csv
from engine.production.settings import Driver, Form
from layouts.language import language, tr

# Links leave out defaults, and older links must keep their fits: so this is set, and is no default.
_FIRST_CHOICE = {"form": Form.SCHAEFER, "driver": Driver.CATCH, "state_space": True}


def use_example(state: ProductionState, example: Any) -> ProductionState:
    fresh = ProductionState(view=state.view).but(example=example)
    return fresh if fresh.is_lesson else fresh.but(**_FIRST_CHOICE)


def _use_table(state: ProductionState, table: UploadedTable) -> ProductionState:
    table = table.but(
        sheet=preview(table.file(), production_format()).sheet
    )  # so that the page names the sheet in use
    chosen = ProductionState(view=state.view, table=table).but(**_FIRST_CHOICE)
    posed(chosen)  # so that the preview says why a series cannot be fitted
    return chosen


def save_sample(state: ProductionState, _: Any) -> Download:
    sheet = production_sheet(synthetic_example().series, (tr("A synthetic series, not observations."),))
    return Download("kayar-production-sample.csv", write_csv(sheet, french=language() == "fr"))


ACTIONS: dict[str, Callable[[ProductionState, Any], ProductionState | Download]] = {
    "use_example": use_example,
    "save_sample": save_sample,
    "poll": running.poll,
    "try_again": running.try_again,
}
UPLOADS = {
    "table": TableInput(production_format(), _use_table, lambda state: use_example(state, state.example))
}
