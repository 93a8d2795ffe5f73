import subprocess
import sys

from tests.serving import ROOT


def test_commands_and_notebooks_load_neither_dash_nor_redis():
    script = """
import sys, kayar
from kayar import cli, commands
assert "numpy" not in sys.modules, "kayar serve limits its threads first"
assert kayar.simulate
for name in commands.COMMANDS:
    commands.load(name)
assert cli.main(["simulate"]) == 0
assert not sys.modules.keys() & {"dash", "flask", "plotly", "redis", "celery"}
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
