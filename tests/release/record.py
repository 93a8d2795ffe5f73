"""Record what a release gives: `python tests/release/record.py CHECKOUT FOLDER`, where FOLDER has the tables.

FOLDER is named after the release, as in releases.py, and also holds its `program.py`. The release's own code
writes the saved files and `recorded.json`. A folder is never recorded again.
"""

import base64
import json
import os
import re
import runpy
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path


def digest(output):
    """JSON with long lists cut to their ends, or a CSV's length and the sum of each column."""
    if output.startswith("{"):
        return _shortened(json.loads(output))
    header, *rows = (line.split(",") for line in output.splitlines() if not line.startswith("#"))
    sums = {name: _sum(column) for name, column in zip(header, zip(*rows, strict=True), strict=True)}
    return {"rows": len(rows), "columns": sums}


def _sum(cells):
    try:
        return sum(float(cell or 0) for cell in cells)
    except ValueError:
        return None


def _shortened(value):
    if isinstance(value, dict):
        return {key: _shortened(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_shortened(item) for item in (value if len(value) <= 12 else [value[0], value[-1]])]
    return value


def flags_in(text):
    return sorted(set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text.partition("\n\n")[0])))


def _workspace(api, release):
    """With a fit to an upload, one to the synthetic series, and a file on every tab that takes one."""

    def uploaded(tab, field, name, **choices):
        return api.upload(tab, field, Path(name).read_bytes(), name, **choices)["changes"]

    def fitted(values, tab="fit"):
        values = values | api.act(tab, "start", **values)["changes"]
        while values["job"]:
            time.sleep(0.5)
            values |= api.act(tab, "poll", **values)["changes"]
        return values

    tabs = {
        "fit": fitted(uploaded("fit", "series", "survey.csv") | {"members": 5}),
        "octopus": uploaded("octopus", "catch", "ages.csv"),
        "sardinella": uploaded("sardinella", "file", "wind.csv", decimal="."),
        "production": uploaded("production", "table", "stock.csv", columns=[["catch", [1]]]),
    }
    tabs["scenarios"] = api.act("fit", "use_in_scenarios", **tabs["fit"])["handover"]["values"]
    if "policy" in release.names:
        handed = api.act("fit", "try_policies", **tabs["fit"])["handover"]["values"]
        tabs["policy"] = fitted(
            handed | {"years": 5, "floor": 30, "allowed": ["closure", "licences"]}, "policy"
        )
    tabs = {tab: api.post("open", tab=tab, values=values)["values"] for tab, values in tabs.items()}
    synthetic = fitted({"members": 0, "hindcast": 0, "iterations": 3})
    named = [{"name": "Synthetic", "tab": "fit", "values": synthetic}]
    saved = api.post("workspace/save", tab="fit", tabs=tabs, named=named)
    Path("workspace.json").write_bytes(base64.b64decode(saved["download"]["content"]))
    return tabs


def _routes(api, tabs):
    tabs_module = "callbacks.tabs.menu" if "policy" in tabs else "callbacks.tabs"
    every_tab = import_module(tabs_module).TABS

    about = {"tab": "production", "values": tabs["production"]}
    requests = [
        ("open", {"tab": "octopus", "query": "v=1&m=0.2"}),
        ("reset", about),
        ("action", about | {"action": "save_sample"}),
        ("table", about | {"field": "table", "upload": tabs["production"]["table"]}),
        ("numbers", about | {"panel": None, "format": "xlsx"}),
        ("link", about | {"origin": "http://localhost:8050", "root": "/"}),
        ("about", {"tab": "scenarios"}),
        ("brief", about),
        (
            "compare",
            {"scenarios": [about | {"name": "One"}, {"tab": "production", "values": {}, "name": "Two"}]},
        ),
        ("workspace/save", {"tab": "production", "tabs": {"production": tabs["production"]}}),
        ("report", {"tab": "scenarios", "stage": "later"}),
        *(("report", {"tab": tab, "stage": "rest"}) for tab in every_tab),
    ]
    return {
        "requests": [[path, asked, list(api.post(path, **asked))] for path, asked in requests],
        "views": {name: [view.name for view in tab.views] for name, tab in every_tab.items()},
        "actions": {name: list(tab.actions) for name, tab in every_tab.items()},
    }


def main(checkout, folder):
    checkout = str(Path(checkout).resolve())
    release = runpy.run_path(str(Path(__file__).with_name("releases.py")))["RELEASES"][Path(folder).name]
    os.environ.update(PYTHONPATH=checkout, KAYAR_HOME=tempfile.mkdtemp())
    sys.path.insert(0, checkout)
    os.chdir(folder)

    def printed(line):
        return subprocess.check_output(
            [sys.executable, f"{checkout}/{release.start}", *line.split()], text=True
        )

    for line in release.saving:
        printed(line)
    from tests.serving import Api

    api = Api()
    recorded = {
        "flags": {name: flags_in(printed(f"{name} --help")) for name in release.names},
        "commands": {line: digest(printed(line)) for line in release.commands},
        "program": json.loads(subprocess.check_output([sys.executable, "program.py"])),
        **_routes(api, _workspace(api, release)),
    }
    Path("recorded.json").write_text(json.dumps(recorded, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
