"""The layout that docs/architecture.md describes."""

import re
from graphlib import CycleError, TopologicalSorter

import grimp
import pytest

from callbacks.tabs.menu import TABS
from tests.serving import ROOT


def script_imports(folder):
    """Each script's relative imports: static, dynamic or re-exported."""
    return {
        path: {
            (path.parent / target).resolve()
            for target in re.findall(
                r"""(?:\bfrom|\bimport)\s*\(?\s*["'](\.[^"']+)["']""",
                re.sub(r"/\*.*?\*/", "", path.read_text(encoding="utf-8"), flags=re.S),
            )
        }
        for pattern in ("*.js", "*.mjs")
        for path in folder.resolve().rglob(pattern)
    }


def circle_in(imports):
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph(
        "kayar", "app", "callbacks", "layouts", "data", "engine", "scripts", "benchmarks", cache_dir=None
    )
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "app" in imports["kayar.commands.serve"], "imports inside functions count too"
    assert circle_in(imports) is None


def test_no_scripts_import_each_other_in_a_circle():
    imports = script_imports(ROOT / "assets")
    assert len(set().union(*imports.values())) > 20
    assert circle_in(imports) is None


@pytest.mark.parametrize(
    "back", ['import "./a.js";', 'export {\n  a,\n} from "./a.js";', "import('./a.js');"]
)
def test_a_circle_of_scripts_is_noticed(tmp_path, back):
    (tmp_path / "a.js").write_text('import { b } from "./b.js";')
    (tmp_path / "b.js").write_text(back)
    assert circle_in(script_imports(tmp_path))


def modules_in(*parts):
    return {path.stem for path in ROOT.joinpath(*parts).glob("*.py")}


@pytest.mark.parametrize("tab", TABS)
def test_a_job_has_the_same_file_in_every_tab(tab):
    serving, showing = {"state", "views", "actions", "command"}, {"study", "controls", "answer", "about"}
    assert modules_in("callbacks", "tabs", tab) & (serving | showing) == serving
    assert modules_in("layouts", tab) & (serving | showing) == showing


def test_data_mirrors_the_engine():
    def subjects(package):
        return {path.parent.name for path in (ROOT / package).glob("*/__init__.py")}

    assert subjects("data") == subjects("engine") | {"tables"}
