"""What the page makes its documents from."""

from typing import Annotated

from pydantic import Field

from callbacks import documents
from callbacks.comparison import MAX_COMPARED
from callbacks.routes.exchange import AboutTab, body, route
from data.workspaces import NamedScenario
from layouts.panels import Json


class _WithOptions(AboutTab):
    compared: Annotated[tuple[NamedScenario, ...], Field(max_length=MAX_COMPARED)] = ()


@route("documents/brief", heavy=True)
def one_page() -> Json:
    return documents.brief(*body(AboutTab).opened())


@route("documents/report", heavy=True)
def full_report() -> Json:
    asked = body(_WithOptions)
    return documents.report(*asked.opened(), asked.compared)
