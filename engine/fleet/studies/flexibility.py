"""The same fishery with other sets of tactics (Laloë & Samba 1991)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.fleet.model.fields import Label, Source
from engine.fleet.model.fishery import Model
from engine.fleet.results.run import Output, Run
from engine.messages import InputError, not_one_of
from engine.origins import Origin


class Totals(NamedTuple):
    """Means a year over a whole run."""

    trips: float
    catch: float  # in biomass units
    income: float  # the value of the catch less trip costs
    revenue: float  # income and other work together: the paper's measure


def totals(run: Run, strategy: str | None = None) -> Totals:
    """For one strategy, or for all but the industrial ones."""
    outputs = (Output(name, strategy=strategy, artisanal=strategy is None) for name in Totals._fields)
    return Totals(*(float(run.series(output, yearly=True).mean()) for output in outputs))


class Peak(NamedTuple):
    trips: float  # in the busiest step
    year: int


def peak(run: Run, output: Output, first_year: int, last_year: int) -> Peak:
    """The busiest step between two years, both included."""
    trips, years = run.series(output), run.times().astype(int)
    within = (years >= first_year) & (years <= last_year)
    step = trips[within].argmax()
    return Peak(float(trips[within][step]), int(years[within][step]))


def with_tactics(model: Model, allowed: Mapping[str, Sequence[str]]) -> Model:
    """The model in which each strategy named may use these tactics and no others."""
    strategies, tactics = {s.id: s for s in model.strategies}, [tactic.id for tactic in model.tactics]
    for name, chosen in allowed.items():
        for wanted, known in ((name, list(strategies)), *((tactic, tactics) for tactic in chosen)):
            if wanted not in known:
                raise not_one_of(wanted, known)
        if not chosen:
            raise InputError("“{strategy}” needs at least one tactic.", strategy=name)
        strategy = strategies[name]
        if set(chosen) != set(strategy.tactics):
            update = {
                "tactics": tuple(tactic for tactic in tactics if tactic in chosen),
                "sources": strategy.sources | {"tactics": Source(origin=Origin.USER)},
            }
            strategies[name] = strategy.model_copy(update=update)
    changed = tuple(strategies.values())
    if changed == model.strategies:
        return model
    label = Label(en=f"{model.id}, with other tactics", fr=f"{model.id}, avec d’autres tactiques")
    return model.model_copy(update={"id": f"{model.id[:100]}-edited", "label": label, "strategies": changed})
