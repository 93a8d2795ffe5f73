"""Opening a tab, following its controls, and running its actions."""

from typing import Any

from callbacks import reports
from callbacks.boards import records as boards
from callbacks.routes.exchange import AboutTab, body, download_json, route
from callbacks.states import Values, absent_files, differences, reset, salvage, values_of, without_job
from callbacks.storage.store import StoreAwayError
from callbacks.tab import Download, Handover, Tab
from callbacks.tabs.menu import tab_named
from data.links import read_query
from data.validation import damaged_request
from engine.messages import InputError
from layouts.language import say
from layouts.panels import Json


class _Opening(AboutTab):
    query: str | None = None
    without_absent: bool = False  # leave out the settings whose file is not on this server


class _Report(AboutTab):
    stage: reports.Stage


class _Action(AboutTab):
    action: str
    argument: Any = None


@route("open")
def open_tab() -> Json:
    asked = body(_Opening)
    tab = tab_named(asked.tab)
    try:
        values = asked.values if asked.query is None else _in_address(tab, asked.query)
        state, problems = salvage(tab, values, await_files=not asked.without_absent)
    except StoreAwayError:  # the page asks again
        raise
    except InputError as error:
        state, problems = tab.state(), [error.message]
    if tab.job:
        state = tab.job.without_lost(state) if asked.query is None else without_job(state)
    return {"values": values_of(state), "problems": [say(problem) for problem in problems]}


def _in_address(tab: Tab[Any], query: str) -> Values:
    """A board's code is no setting, but on its own it stands for the board's settings."""
    pairs = query.split("&")
    settings = [pair for pair in pairs if not pair.startswith("board=")]
    if not settings and (board := boards.load(pairs[0].removeprefix("board=").upper())).tab == tab.name:
        return board.values
    return tab.state.as_released(read_query("&".join(settings)))


@route("reset")
def reset_tab() -> Json:
    asked = body(AboutTab)
    return {"values": values_of(reset(tab_named(asked.tab), asked.values))}


@route("report")
def report() -> Json | bytes:
    asked = body(_Report)
    tab, state = asked.opened()
    if asked.stage == "rest" and (absent := absent_files(tab, asked.values)):
        return {"problem": say(absent[0].absence().message), "absent": [file.model_dump() for file in absent]}
    try:
        return reports.report(tab, state, asked.stage)
    except reports.BusyError:
        return {"busy": True}
    except StoreAwayError:
        raise
    except InputError as error:
        return reports.refusal(tab, state, error)


@route("action")
def act() -> Json:
    asked = body(_Action)
    tab, state = asked.opened()
    if asked.action not in tab.actions:
        raise damaged_request()
    outcome = tab.actions[asked.action](state, asked.argument)
    if isinstance(outcome, Download):
        return download_json(outcome)
    if isinstance(outcome, Handover):
        return {"handover": {"tab": outcome.tab, "values": values_of(outcome.state)}}
    # Only the changes go back, so that a slider moved meanwhile stays where it is.
    job = reports.job_news(tab, outcome)
    return {"changes": differences(outcome, state), "pending": job is not None, "job": job}
