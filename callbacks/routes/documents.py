"""What the page makes its documents from."""

from typing import Annotated

from pydantic import Field

from callbacks import documents, reports
from callbacks.comparison import MAX_COMPARED
from callbacks.routes.exchange import AboutTab, body, route
from data.workspaces import NamedScenario
from layouts.documents import Section
from layouts.language import tr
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


@route("brief", heavy=True)
def open_views() -> Json:
    """Released, and kept for programs that ask for it: the main view, the open one, and a comparison."""
    asked = body(_WithOptions)
    tab, state = asked.opened()
    views = {view.name: view for view in (tab.main_view(state), tab.view(state))}
    sections = [Section(tr(view.label), reports.whole_view(view, state)) for view in views.values()]
    if asked.compared:
        sections.append(documents.comparison(asked.compared))
    return {
        "question": tr(tab.question),
        "answer": reports.answer_json(tab.answer(state)),
        "settings": reports.settings(tab, state, with_view=True),
        "views": documents.sections_json(sections),
        "topics": tab.about(state),
    }
