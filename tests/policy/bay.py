"""A small made-up fishery, whose figures do not move when the bundled models are recalibrated."""

from dataclasses import replace

import numpy as np

from engine.fleet.model.fishery import Model
from engine.fleet.policy.case import Case
from engine.fleet.results.run import Output
from engine.fleet.simulation import prepare, simulate


def named(name, **fields):
    return {"id": name, "label": {"en": name}, **fields}


def catch(stock, catchability, *season):
    return {"stock": stock, "catchability": catchability, "refuge_harmonics": (2.0, *season)}


def bay(steps=12, industry=True, **changes):
    """Liners and netters share the bream, which is overfished, with trawlers if there are any."""
    crowd = 1 if industry else 2.5
    tactics = [
        named("line", stratum="lines", cost=20, catches=[catch("bream", 8e-6, 0.9, 0.3)]),
        named("jig", stratum="lines", cost=25, catches=[catch("squid", 1e-5, -0.8, 0.5)]),
        named("net", stratum="nets", cost=35, catches=[catch("bream", 7e-6), catch("squid", 6e-6)]),
        named("farm", cost=-25),
        named("trawl", cost=0, catches=[catch("bream", 1e-4, -0.7, 0.6)]),
    ]
    fleets = [
        named("liners", tactics=["line", "jig", "farm"], units=300 * crowd, inertia=0.3),
        named("netters", tactics=["net", "farm"], units=120 * crowd, inertia=0.5),
        named("trawlers", tactics=["trawl"], units=15, industrial=True),
    ]
    fields = named(
        "bay",
        steps_per_year=steps,
        start_year=2009,
        first_year=2010,
        last_year=2018,
        working_days=240 / steps,
        sensitivity=0.03,
        units={"currency": {"en": "EUR"}},
        stocks=[
            named("bream", initial_biomass=2500, capacity=6000, growth_rate=0.6, price=8),
            named("squid", initial_biomass=2000, capacity=3000, growth_rate=1.5, price=4),
        ],
        strata=[named("lines"), named("nets")],
        tactics=tactics[: 5 if industry else 4],
        strategies=fleets[: 3 if industry else 2],
    )
    return Model.model_validate(fields | changes)


def bay_case(members=0, steps=12, industry=True, **terms):
    """Its members mostly grow more slowly than the model, so that they bear on a floor."""
    prepared = prepare(bay(steps, industry))
    usual, dice = prepared.parameters, np.random.default_rng(1)
    others = tuple(
        replace(
            prepared, parameters=usual._replace(growth_rate=usual.growth_rate * dice.uniform(0.7, 1.1, 2))
        )
        for _ in range(members)
    )
    return Case(prepared, others, **terms)


def plain_figures(case, scenario, prepared=None):
    """From two ordinary runs, with none of the policy code."""
    runs = [simulate(prepared or case.prepared, s) for s in (case.baseline, scenario)]
    factors = (1 + case.discount) ** -np.arange(case.end - case.start + 1.0)

    def totals(quantity, **part):
        return [run.series(Output(quantity, **part), True)[run.years >= case.start] @ factors for run in runs]

    usual, income = totals("income", artisanal=True)
    cost = np.diff(totals("state_cost"))[0]
    fleets = [totals("income", strategy=s.id) for s in case.model.strategies if not s.industrial]
    industry = [totals("value", strategy=s.id) for s in case.model.strategies if s.industrial]
    return {
        "gain": (income - cost) / usual - 1,
        "cost": cost / factors.sum(),
        "handled": abs(cost) / usual,
        "loss": max(1 - after / before for before, after in fleets),
        "industry": industry[0][1] / industry[0][0] if industry else None,
        **{stock.id: runs[1].last_year(Output("status", stock=stock.id)) for stock in case.model.stocks},
    }
