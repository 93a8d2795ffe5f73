"""Every tab's printed command gives the page's numbers, for each field changed in turn.

A field that comes from an option gets a value by itself. Any other needs a line in `changes.py`.
"""

import csv
import shlex
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from callbacks import jobs
from callbacks.analyses import policy
from callbacks.following import JOB_FIELDS
from callbacks.jobs.tasks import fit as fit_task
from callbacks.options.lines import unescaped
from callbacks.states import stored_files, values_of
from callbacks.tabs.menu import TABS
from callbacks.tabs.policy import state as policy_state
from callbacks.tabs.scenarios import state as scenario_state
from engine.messages import InputError
from kayar import cli, commands
from tests.app.changes import CHANGES


def fields(tab):
    left_out = {"view", *JOB_FIELDS, *CHANGES[tab].shown_only}
    return [field for field in TABS[tab].state.model_fields if field not in left_out]


def printed(tab, state):
    """The words of the tab's command, and the files that a user would have beside it."""
    words = shlex.split(import_module(f"callbacks.tabs.{tab}.command").command(state))[1:]
    files = {file.name: file.content() for file in stored_files(values_of(state))}
    for action, argument in CHANGES[tab].saves:
        try:
            download = TABS[tab].actions[action](state, argument)
        except InputError:  # there is no such file to save
            continue
        files[download.name] = download.content
    return words, {
        name: files[name] for name in files if any(word.endswith(name) for word in unescaped(words))
    }


@pytest.fixture
def changed(tmp_path, monkeypatch):
    """The state with one field changed, and its command's words. The files are in the current folder."""
    monkeypatch.chdir(tmp_path)

    def change(tab, field, finished=lambda state: state):
        before, after = map(finished, CHANGES[tab].states(TABS[tab].state, field))
        words, files = printed(tab, after)
        assert (words, files) != printed(tab, before), f"“{field}” does not reach the command"
        for name, content in files.items():
            Path(name).write_bytes(content)
        return after, words

    return change


def options_in(words):
    return commands.load(words[0]).OPTIONS.from_command(cli.parse(words).entries)


def assert_same(tab, state, result):
    assert result.sentence() == TABS[tab].answer(state).in_full
    view = TABS[tab].view(state)
    page, repeated = (view.panels or view.later)(state)[0], result.chart()
    assert (repeated.title, len(repeated.traces)) == (page.title, len(page.traces))
    for ours, theirs in zip(repeated.traces, page.traces, strict=True):
        for axis in {"x", "y", "z"} & theirs.keys():
            if np.asarray(theirs[axis]).dtype.kind == "f":
                np.testing.assert_allclose(ours[axis], theirs[axis], rtol=1e-6)
            else:
                assert np.array_equal(ours[axis], theirs[axis])


@pytest.mark.parametrize(
    ("tab", "field"),
    [(tab, field) for tab in ("production", "octopus", "sardinella", "flexibility") for field in fields(tab)],
)
def test_the_command_gives_the_pages_answer_and_chart(changed, tab, field):
    state, words = changed(tab, field)
    options = options_in(words)
    assert options.warnings == []
    assert_same(tab, state, commands.analyse(options))


@pytest.mark.parametrize("field", fields("policy"))
def test_policys_command_judges_the_same_policy_and_asks_the_same_question(changed, field):
    """tests/policy/test_tab.py repeats a whole search."""
    state, words = changed("policy", field)
    assert policy.question_of(options_in(words), policy_state.case_for(state)) == policy_state.question_of(
        state
    )
    assert_same("policy", state, commands.analyse(options_in([*words, "--no-search"])))


@pytest.fixture(scope="module")
def fits():
    """By request, since most fields are changed from the same fit."""
    return {}


@pytest.mark.parametrize("field", fields("fit"))
def test_fits_command_makes_the_same_fit(changed, field, fits, monkeypatch):
    requests = []
    monkeypatch.setattr(jobs, "submit", lambda task, request: requests.append(request) or "0" * 32)

    def fitted(state):
        started = TABS["fit"].actions["start"](state, None).but(job=None)
        if requests[-1] not in fits:
            fits[requests[-1]] = fit_task.run(requests[-1], jobs.Reporter())
        return TABS["fit"].job.take(started, fits[requests[-1]])

    state, words = changed("fit", field, fitted)
    assert_same("fit", state, commands.analyse(options_in(words)))


@pytest.mark.parametrize("field", fields("scenarios"))
def test_scenarios_command_gives_the_same_run(changed, command, field):
    state, words = changed("scenarios", field)
    study = scenario_state.study(state)
    output, _ = study.measure
    rows = list(csv.DictReader(command(*words).out.splitlines()))
    for column, run in (("scenario", study.run), ("baseline", study.baseline)):
        found = [float(row[column] or "nan") for row in rows]
        np.testing.assert_allclose(found, run.series(output, state.yearly), rtol=1e-6)


def test_every_tab_is_covered():
    assert CHANGES.keys() == TABS.keys()
