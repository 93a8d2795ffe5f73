"""A starter model's fit with its hindcast and 100 members, against the release that assessed no stock."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.measure import Figure
from benchmarks.release import ROOT, released_source

_CASES = ROOT / "tests" / "fitting" / "cases"
_TIMED = """
import sys, time, kayar
times = []
for _ in range(3):  # the first loads the kernels
    start = time.process_time()
    kayar.run("fit", sys.argv[1], model="starter", members=100, threads=1)
    times.append(time.process_time() - start)
print(min(times))
"""


def figures() -> Iterator[Figure]:
    with released_source() as released, tempfile.TemporaryDirectory() as folder:
        files = {name: _CASES / f"{name}.csv" for name in ("collapsing", "steady_light")}
        tables = [pd.read_csv(file) for file in files.values()]
        tables[1][["stratum", "stock"]] += " 2"
        pd.concat(tables).to_csv(both := Path(folder, "both.csv"), index=False)
        for name, file in {**files, "both as one survey": both}.items():
            today = _cpu_seconds(ROOT, file)
            yield Figure(f"{name}: processor time", today, "s")
            if released:
                yield Figure(
                    f"{name}: over the release's", today / _cpu_seconds(released, file), "×", at_most=2
                )


def _cpu_seconds(source: Path, file: Path) -> float:
    environment = os.environ | {"PYTHONPATH": str(source)}
    words = [sys.executable, "-c", _TIMED, str(file)]
    return float(subprocess.run(words, cwd=source, env=environment, capture_output=True, check=True).stdout)
