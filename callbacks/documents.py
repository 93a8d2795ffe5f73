"""The two documents, as plain data: the Brief for someone who decides, and the Report for who checks."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import metadata
from typing import Any

from callbacks import reports
from callbacks.comparison import compare
from callbacks.tab import Tab, TabState, View
from data.tables import previews
from data.workspaces import NamedScenario
from engine.messages import InputError
from layouts.documents import Brief, Section, reading
from layouts.language import say, tr
from layouts.panels import COMMAND, Chart, Json, Panel, Text


def brief(tab: Tab[Any], state: TabState) -> Json:
    page = tab.brief(state) if tab.brief else _from_the_main_view(tab, state)
    return {
        "question": tr(tab.question),
        "answer": reports.answer_json(page.answer),
        "gains": reports.panels_json([page.gains])[0] if page.gains else None,
        "charts": reports.panels_json(page.charts[:2]),
        "sureness": page.sureness,
        "limit": page.limit,
    }


def _from_the_main_view(tab: Tab[Any], state: TabState) -> Brief:
    panels = reports.whole_view(tab.main_view(state), state)
    return Brief(tab.answer(state), [panel for panel in panels if isinstance(panel, Chart)], "", "")


def report(tab: Tab[Any], state: TabState, compared: Sequence[NamedScenario]) -> Json:
    """Every view that suits the state, whichever is open."""
    views = {
        tr(view.label): (view, state.model_copy(update={"view": view.name}))
        for view in tab.views
        if view.reported and view.suits(state)
    }
    sections = [Section(label, _panels(view, opened)) for label, (view, opened) in views.items()]
    sections += tab.report(state)
    if compared:
        sections.append(comparison(compared))
    commands = {p.code: p for s in sections for p in s.panels if isinstance(p, Text) and p.key == COMMAND}
    settings = (row for _, opened in views.values() for row in reports.settings(tab, opened, with_view=True))
    return {
        "question": tr(tab.question),
        "answer": reports.answer_json(tab.answer(state)),
        "data": reports.panels_json(list(_readings(tab, state))),
        "settings": _by_group(list(dict.fromkeys(settings))),
        "views": sections_json(list(_without_repeats(sections))),
        "topics": tab.about(state),
        "version": _version(),
        "commands": reports.panels_json([_together(list(commands.values()))] if commands else []),
    }


def comparison(scenarios: Sequence[NamedScenario]) -> Section:
    try:
        compared = compare(scenarios)
        panels: list[Panel] = [*compared.charts, *compared.tables]
    except InputError as error:  # an old scenario whose file has gone must not cost the document
        panels = [Text("comparison", "", [say(error.message)])]
    return Section(tr("Options compared"), panels)


def sections_json(sections: Sequence[Section]) -> list[Json]:
    return [{"label": section.title, "panels": reports.panels_json(section.panels)} for section in sections]


def _panels(view: View[Any], state: TabState) -> Sequence[Panel]:
    try:
        return reports.whole_view(view, state)
    except InputError as error:
        return [Text("refused", "", [say(error.message)])]


def _without_repeats(sections: Sequence[Section]) -> Iterator[Section]:
    """Views share panels, and their commands come together at the end."""
    seen = set()
    for section in sections:
        panels = []
        for panel in section.panels:
            content = reports.to_json(reports.panels_json([replace(panel, key="", width="full")]))
            if panel.key != COMMAND and content not in seen:
                seen.add(content)
                panels.append(panel)
        if panels:
            yield Section(section.title, panels)


def _together(commands: Sequence[Text]) -> Text:
    notes = dict.fromkeys(note for command in commands for note in command.paragraphs)
    return Text(COMMAND, "", list(notes), code="\n".join(command.code for command in commands))


def _by_group(settings: list[tuple[str, str, str]]) -> list[tuple[str, str, str]]:
    """Those with no heading come first, so that none seems to belong to the group above it."""
    order = list(dict.fromkeys(["", *(group for group, _, _ in settings)]))
    return sorted(settings, key=lambda setting: order.index(setting[0]))


def _readings(tab: Tab[Any], state: TabState) -> Iterator[Panel]:
    for field, reader in tab.uploads.items():
        if upload := getattr(state, field):
            read = previews(upload.file(), reader.format)
            for file, shown in zip([upload, *upload.joined], read, strict=True):
                yield from reading(file.id, shown)


def _version() -> str:
    versions = []
    for package in ("kayar", "numpy", "scipy", "numba"):
        with suppress(metadata.PackageNotFoundError):  # a clone runs without being installed
            versions.append(f"{package} {metadata.version(package)}")
    return ", ".join(versions)
