"""The manual's examples run, but for the `text` blocks that install or serve, and its links hold."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from callbacks.tabs.menu import TABS
from data.fleet.files import load_model, parse_scenario
from tests.serving import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name)


def run_in_shell(script):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(["sh", "-ec", script], env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-2000:]


# A line that needs no more of a shell than quotes, “> FILE” and “|| true”. It runs in this process, which
# saves seconds of imports.
PLAIN_COMMAND = re.compile(r"^kayar ([^\n|&;<>$`*]*?)(?: > (\S+))?( \|\| true)?$", re.M)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("sh"), reason="the examples need a POSIX shell")
@pages_with("sh")
def test_commands_run(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script, done = "".join(blocks(page, "sh")).replace("\\\n", ""), 0
    for line in PLAIN_COMMAND.finditer(script):
        run_in_shell(script[done : line.start()])
        words, output, may_fail = line.groups()
        outcome, done = command(*shlex.split(words, comments=True)), line.end()
        assert outcome.status == 0 or (may_fail and outcome.status == 2), outcome.err
        if output:
            Path(output).write_text(outcome.out, encoding="utf-8")
    run_in_shell(script[done:])


@pytest.mark.slow
@pages_with("python")
def test_python_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {"__name__": __name__})


def test_the_example_scenario_file_opens():
    [example] = blocks(ROOT / "docs" / "methods" / "fleet-model.md", "json")
    assert len(parse_scenario(example.encode(), load_model()).events) == 2


def test_the_example_tab_works_as_a_seventh(api, monkeypatch):
    [source] = blocks(ROOT / "docs" / "architecture.md", "python")
    module = {"__name__": __name__}
    exec(source, module)
    monkeypatch.setitem(TABS, "growth", module["TAB"])
    report = api.report("growth", rate=2)
    assert report["answer"]["sentence"] == "The stock can give 500 t a year."
    assert report["query"] == "v=1&rate=2.0"
    assert api.post("brief", tab="growth")["settings"] == [["", "Growth rate", "0.5 a year"]]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]
