"""The Policy tab: its search against the last release's, and a lever's move against an empty callback."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench_moves import answer_figures, timed_server
from benchmarks.measure import Figure
from benchmarks.release import RELEASE, ROOT, released_source
from callbacks.tabs.policy import TAB
from callbacks.tabs.policy.state import PolicyState
from layouts.controls import Slider, inputs

_LEVERS = ("licences", "industrial", "fuel")
# With the tab's opening goals. The first, small search loads the kernels, the members and SciPy.
_SEARCH = """
import json, sys, time
import psutil
import kayar

asked = {"keep": "white_grouper=0.5", "keep_industrial": 0.6, "budget": 0, **json.loads(sys.argv[1])}
kayar.run("policy", **asked, levers="industrial")
start = time.process_time()
gain = kayar.run("policy", **asked)["best"]["income_change_pct"]
print(json.dumps([time.process_time() - start, gain, psutil.Process().memory_info().rss / 1e6]))
"""


class _Search(NamedTuple):
    seconds: float  # of CPU time
    gain: float  # per cent
    megabytes: float


def _search(source: Path, **options: object) -> _Search:
    words = [sys.executable, "-c", _SEARCH, json.dumps(options)]
    return _Search(*json.loads(subprocess.run(words, cwd=source, capture_output=True, check=True).stdout))


def _search_figures() -> Iterator[Figure]:
    plain, responding = _search(ROOT), _search(ROOT, responses=True)
    yield Figure("The default search, as released (the goal is 1 s)", plain.seconds, "s")
    yield Figure("with the responses on", responding.seconds, "s")
    yield Figure("memory of the searching process", responding.megabytes, "MB", at_most=1000)
    with released_source() as source:
        if source:
            released = _search(source)
            yield Figure(
                f"Release {RELEASE}'s search over ours", released.seconds / plain.seconds, "×", at_least=2.5
            )
            yield Figure(
                "over ours with the responses on", released.seconds / responding.seconds, "×", at_least=1
            )
            yield Figure(
                "our best policy's gain over its", round(plain.gain / released.gain, 6), "×", at_least=1
            )


def figures() -> Iterator[Figure]:
    yield from _search_figures()
    controls = (control for _, control in inputs(TAB.controls(PolicyState())))
    with timed_server() as port:
        for slider in controls:
            if isinstance(slider, Slider) and slider.field in _LEVERS:
                yield from answer_figures(port, TAB.name, slider)
