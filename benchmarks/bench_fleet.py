"""The fleet engine against plain NumPy, at ten times the horizon, and over an ensemble."""

import statistics
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.measure import Figure, median_seconds
from data.fleet.ensemble import bundled_ensemble
from data.fleet.files import load_model
from engine.fleet import equations
from engine.fleet.attribution import attribute
from engine.fleet.outlook import spread
from engine.fleet.presets import paper
from engine.fleet.results import Output
from engine.fleet.simulation import prepare, simulate


def _ratio(slow: Callable[[], object], fast: Callable[[], object], repeats: int) -> float:
    """In processor time and in turns: on a busy machine, waiting would count against the longer job."""

    def seconds(job: Callable[[], object], number: int) -> float:
        return timeit.timeit(job, setup=job, timer=time.process_time, number=number) / number

    return statistics.median(seconds(slow, 3) / seconds(fast, repeats) for _ in range(9))


def _peak_bytes(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def figures() -> Iterator[Figure]:
    model = load_model()
    prepared, scenario = prepare(model), paper(model)
    run = partial(simulate, prepared)

    def plain() -> object:
        return equations.trajectory(prepared.structure, prepared.parameters, prepared.drivers())

    yield Figure("A 1971–92 run", 1e3 * median_seconds(run, 200), "ms")
    yield Figure("Vectorised NumPy over the kernel", _ratio(plain, run, 200), "×", at_least=50)

    outputs = [Output(quantity, stratum="lines_kayar") for quantity in ("trips", "catch", "revenue")]

    def slider_move() -> object:
        result = simulate(prepared, scenario)
        return [result.series(output, yearly=True) for output in outputs]

    yield Figure(
        "The paper's events to 2003, and three outputs", 1e3 * median_seconds(slider_move, 200), "ms"
    )

    far = partial(simulate, prepare(model.model_copy(update={"max_year": 2190})), until=2190)
    yield Figure("220 years over 22: time", _ratio(far, run, 30), "×", at_most=15)
    yield Figure("220 years over 22: memory", _peak_bytes(far) / _peak_bytes(run), "×", at_most=11)

    causes = partial(attribute, prepared, scenario, outputs[0])
    yield Figure("The part of each of three events", 1e3 * median_seconds(causes), "ms")
    bands = partial(spread, bundled_ensemble(model), scenario, outputs, "lines_kayar")
    yield Figure("100 members, baseline and scenario, with collapses", 1e3 * median_seconds(bands, 5), "ms")
