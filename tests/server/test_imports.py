import subprocess
import sys

import grimp

import cli
from tests.serving import ROOT


def test_the_top_level_modules_import_only_those_below_them():
    graph = grimp.build_graph("cli", "app", "kayar", cache_dir=None)
    assert graph.find_modules_directly_imported_by("cli") >= {"app"}
    assert graph.find_modules_directly_imported_by("app") <= {"kayar"}
    assert graph.find_modules_directly_imported_by("kayar") == set()


def test_commands_and_notebooks_load_neither_dash_nor_redis():
    script = f"""
import sys, cli, kayar
for name in {list(cli._COMMANDS)}:
    __import__("callbacks.commands." + name)
assert cli.main(["simulate"]) == 0
assert not sys.modules.keys() & {{"dash", "flask", "plotly", "redis", "celery"}}
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


def test_nothing_compiles_on_a_second_start(tmp_path, monkeypatch):
    script = """
from numba.core import event
with event.install_recorder("numba:compile") as recorder:
    from callbacks.warmup import warm_up
    assert warm_up()
print({str(entry.data["dispatcher"]) for _, entry in recorder.buffer} or "nothing")
"""
    for start in ("first", "second"):
        monkeypatch.setenv("KAYAR_HOME", str(tmp_path / start))  # no cached result may stand in for a kernel
        compiled = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert compiled.strip() == "nothing"
