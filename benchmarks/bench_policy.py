"""The Policy tab: a lever's move against an empty Dash callback, and a search against single runs."""

import time
import timeit
from collections.abc import Iterator

import psutil

from benchmarks.bench_moves import answer_figures, timed_server
from benchmarks.measure import Figure
from callbacks.tabs.policy import TAB
from callbacks.tabs.policy.state import PolicyState, case_for, question_of
from engine.fleet.policy.search import search
from engine.fleet.simulation import simulate
from layouts.controls import Slider, inputs

_LEVERS = ("licences", "industrial", "fuel")


def _search_figures() -> Iterator[Figure]:
    """As the tab opens: every lever, a floor in most of 100 plausible models, and a floor for industry."""
    case, question = case_for(PolicyState()), question_of(PolicyState())
    process, memory = psutil.Process(), []

    def one_run() -> object:
        return simulate(case.prepared)

    def watch(share: float, tried: int) -> bool:
        if tried % 200 == 0:
            memory.append(process.memory_info().rss)
        return False

    search(case, question, lambda share, tried: tried > 600)  # loads the kernels and SciPy
    run = timeit.timeit(one_run, setup=one_run, timer=time.process_time, number=500) / 500
    start = time.process_time()
    findings = search(case, question, watch)
    seconds = time.process_time() - start
    yield Figure(f"The default search: {findings.tried} policies, {len(case.members)} members", seconds, "s")
    yield Figure("that, in single runs of 1971–92 (the goal is 8 000)", seconds / run, "×", at_most=80_000)
    yield Figure("memory of the searching process", max(memory) / 1e6, "MB", at_most=1000)


def figures() -> Iterator[Figure]:
    yield from _search_figures()
    controls = (control for _, control in inputs(TAB.controls(PolicyState())))
    with timed_server() as port:
        for slider in controls:
            if isinstance(slider, Slider) and slider.field in _LEVERS:
                yield from answer_figures(port, TAB.name, slider)
