"""The fleet engine against plain NumPy, at ten times the horizon, and over an ensemble."""

import statistics
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from benchmarks.measure import Figure, median_seconds
from data.fleet.ensemble import bundled_ensemble
from data.fleet.files import load_model
from engine.fleet.model import equations
from engine.fleet.model.presets import paper
from engine.fleet.model.scenario import Event, Kind, Scenario
from engine.fleet.outlook import projection, spread
from engine.fleet.results.run import Output
from engine.fleet.simulation import BASELINE, prepare, simulate
from engine.fleet.studies.attribution import attribute

_EVERY_LEVER = Scenario(
    events=(
        Event(kind=Kind.CLOSURE, year=1994, season=(5, 8), strategies=("liners_kayar",), compliance=0.8),
        Event(kind=Kind.LICENCE, year=1994, factor=0.9, compliance=0.8),
        Event(kind=Kind.CATCH_LIMIT, year=1994, limit=2000, stocks=("white_grouper",), compliance=0.8),
        Event(kind=Kind.SUBSIDY, year=1994, rate=0.1),
        Event(kind=Kind.FLEET, year=1994, factor=0.8, strategies=("industrials",)),
    )
)


def _ratio(slow: Callable[[], object], fast: Callable[[], object], repeats: int, turns: int = 9) -> float:
    """In processor time and in turns: on a busy machine, waiting would count against the longer job."""

    def seconds(job: Callable[[], object], number: int) -> float:
        return timeit.timeit(job, setup=job, timer=time.process_time, number=number) / number

    return statistics.median(seconds(slow, 3) / seconds(fast, repeats) for _ in range(turns))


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
    members = bundled_ensemble(model)
    bands = partial(spread, members, scenario, outputs, "lines_kayar")
    yield Figure("100 members under the paper's events, with collapses", 1e3 * median_seconds(bands), "ms")

    def one_by_one() -> object:
        runs = (simulate(member, each, scenario.until) for member in members for each in (BASELINE, scenario))
        return [[result.series(output, yearly=True) for output in outputs] for result in runs]

    yield Figure(
        "Each member's two runs, one by one, over that", _ratio(one_by_one, bands, 5, 3), "×", at_least=15
    )

    def first_bands() -> object:
        return spread([replace(member) for member in members], scenario, outputs, "lines_kayar")

    yield Figure(
        "The same the first time, with baselines and saved states", 1e3 * median_seconds(first_bands, 5), "ms"
    )

    fleets = [Output("income", strategy=strategy.id) for strategy in model.strategies]
    judged = [*fleets, Output("state_cost"), Output("status", "white_grouper")]
    policy = partial(projection(members, judged, 2003, since=1994).run, _EVERY_LEVER)
    yield Figure("Every lever on 100 members for ten years", 1e3 * median_seconds(policy), "ms")
    yield Figure("That, in 1971–92 runs", _ratio(policy, run, 50), "×", at_most=20)
