"""Record what a release gives: `python tests/release/record.py CHECKOUT FOLDER`, where FOLDER has the tables.

The release's own code writes the saved files and `recorded.json`. A folder is never recorded again.
"""

import base64
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

NAMES = ("serve", "simulate", "fit", "vpa", "octopus", "wind", "production", "flexibility", "worker")
SAVING = [
    "simulate --scenario paper --save-model senegal.json --save-scenario scenario.json",
    "fit survey.csv --model starter --members 5 --save fitted.json --save-members members.json",
]
# With True, the numbers must stay. Otherwise they rest on assumed values or on a search, and the keys must.
COMMANDS = {
    "simulate --model senegal.json --scenario scenario.json": True,
    "simulate --model senegal.json --scenario fuel-shock --table strategy --yearly --hold-shares": True,
    "simulate --model senegal.json --scenario seasonal-closure --compare revenue --artisanal --yearly": True,
    "simulate --model senegal.json --scenario paper --attribute trips --stratum lines_kayar --yearly": True,
    "simulate --model senegal.json --scenario paper --ensemble catch --stock octopus --yearly": False,
    "simulate --model fitted.json --scenario paper --table tactic": True,
    "simulate --model fitted.json --members members.json --scenario fuel-shock --ensemble revenue": True,
    "simulate --model senegal-1991-narrow --table choice --until 5": False,
    "fit survey.csv --model fitted.json --no-fit --json": True,
    "fit survey.csv --model starter --parameters --stage --only catchability "
    "--stage --pull all=2 --json": False,
    "vpa ages.csv --m 0.2 --terminal-f 0.3 --json": True,
    "vpa ages.csv --m 0.2 --terminal-f 0.3 --plus-group --exact --selectivity-steps 2 --json": True,
    "octopus --m 0.2 --first-month 6 --months 3 --min-size 500 --compliance 0.8 --json": True,
    "wind --json": True,
    "wind wind.csv --fit-to catch --lag-weights 2,1 --confidence 90 --decimal point --json": True,
    "production --example paper --form pella --driver effort --json": True,
    "production stock.csv --compare --level 0.5 --horizon 5 --column catch=@2 --json": True,
    "production --example synthetic --driver equilibrium --window 2 --json": True,
    "flexibility --as-scanned --json": False,
    "flexibility --two-stocks 20 100 --refuge-b 0.3 --json": True,
}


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


def _workspace(api):
    """With a fit to an upload, one to the synthetic series, and a file on every tab that takes one."""

    def uploaded(tab, field, name, **choices):
        return api.upload(tab, field, Path(name).read_bytes(), name, **choices)["changes"]

    def fitted(values):
        values = values | api.act("fit", "start", **values)["changes"]
        while values["job"]:
            time.sleep(0.5)
            values |= api.act("fit", "poll", **values)["changes"]
        return values

    tabs = {
        "fit": fitted(uploaded("fit", "series", "survey.csv") | {"members": 5}),
        "octopus": uploaded("octopus", "catch", "ages.csv"),
        "sardinella": uploaded("sardinella", "file", "wind.csv", decimal="."),
        "production": uploaded("production", "table", "stock.csv", columns=[["catch", [1]]]),
    }
    tabs["scenarios"] = api.act("fit", "use_in_scenarios", **tabs["fit"])["handover"]["values"]
    tabs = {tab: api.post("open", tab=tab, values=values)["values"] for tab, values in tabs.items()}
    synthetic = fitted({"members": 0, "hindcast": 0, "iterations": 3})
    named = [{"name": "Synthetic", "tab": "fit", "values": synthetic}]
    saved = api.post("workspace/save", tab="fit", tabs=tabs, named=named)
    Path("workspace.json").write_bytes(base64.b64decode(saved["download"]["content"]))
    return tabs


def _routes(api, tabs):
    from callbacks.tabs import TABS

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
        *(("report", {"tab": tab, "stage": "rest"}) for tab in TABS),
    ]
    return {
        "requests": [[path, asked, list(api.post(path, **asked))] for path, asked in requests],
        "views": {name: [view.name for view in tab.views] for name, tab in TABS.items()},
        "actions": {name: list(tab.actions) for name, tab in TABS.items()},
    }


def main(checkout, folder):
    checkout = str(Path(checkout).resolve())
    program = Path(__file__).resolve().with_name("program.py")
    os.environ.update(PYTHONPATH=checkout, KAYAR_HOME=tempfile.mkdtemp())
    sys.path.insert(0, checkout)
    os.chdir(folder)

    def printed(line):
        return subprocess.check_output([sys.executable, f"{checkout}/cli.py", *line.split()], text=True)

    for line in SAVING:
        printed(line)
    from tests.serving import Api

    api = Api()
    recorded = {
        "flags": {name: flags_in(printed(f"{name} --help")) for name in NAMES},
        "commands": {line: digest(printed(line)) for line in COMMANDS},
        "program": json.loads(subprocess.check_output([sys.executable, program])),
        **_routes(api, _workspace(api)),
    }
    Path("recorded.json").write_text(json.dumps(recorded, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
