"""Made-up fisheries whose true status is known, for checking what a fit says of it.

They break the starter model's assumptions on purpose: catchability creeps, seasons are carried by the refuge,
stocks have good and bad years, and two gears fish several stocks with other growth rates.
"""

from typing import Any

import numpy as np

from engine.fleet.model.fishery import Model

FIRST_YEAR = 2004
# The ranges of the first depletion, of F ÷ r at first over its value in balance, and of the fleets' growth.
HISTORIES = {
    "collapsing": ((0.6, 0.85), (1, 1), (2.8, 4.0)),
    "recovering": ((0.12, 0.3), (1, 1), (0.3, 0.5)),
    "steady": ((0.35, 0.7), (1, 1), (1, 1)),
    "light": ((0.8, 0.93), (1, 1), (1, 1.5)),
    "heavy": ((0.13, 0.3), (1, 1), (0.95, 1.1)),
    "draining": ((0.7, 0.9), (3, 5), (1, 1)),
}
_UNITS, _DAYS, _AT_SEA, _PRICE = 500, 24, 0.6, 800


def fishery(history: str, seed: int) -> Model:
    random = np.random.RandomState([list(HISTORIES).index(history), seed])
    level, excess, growth = (random.uniform(*ends) for ends in HISTORIES[history])
    years, creep = random.randint(10, 17), random.choice([0, 0.01, 0.02])
    seasonal, fickle = random.uniform(size=2) < 0.5
    last_year, stocks, events = FIRST_YEAR + years - 1, [], []
    catches: dict[str, list[dict[str, Any]]] = {"lines": [], "nets": []}
    gross = dict.fromkeys(catches, 0.0)
    for name in ("grouper", "bream", "sole")[: random.randint(1, 4)]:
        capacity, rate = random.uniform(1e4, 4e4), random.lognormal(np.log(0.55), 0.4)
        depletion = 1 - (1 - level) * np.clip(random.lognormal(0, 0.1), 0.8, 1.08)
        refuge = seasonal * random.uniform(0.1, 0.3) * min(depletion, 0.5)
        mortality = excess * rate * depletion * (1 - depletion) / (depletion - refuge)
        stocks.append(
            _named(
                name, initial_biomass=depletion * capacity, capacity=capacity, growth_rate=rate, price=_PRICE
            )
        )
        for gear, share in zip(catches, random.dirichlet([3, 3]), strict=True):
            catchability = share * mortality / (_UNITS * _DAYS * 12 * _AT_SEA)
            season = [np.log(1 / refuge - 1), *random.normal(0, 0.4, 2)] if seasonal else []
            catches[gear].append({"stock": name, "catchability": catchability, "refuge_harmonics": season})
            gross[gear] += 1000 * _PRICE * catchability * capacity * (depletion - refuge)
        for year in range(FIRST_YEAR + 1, last_year + 1) if fickle else ():
            events.append(
                {"kind": "biomass", "year": year, "stocks": [name], "factor": random.lognormal(0, 0.05)}
            )
    if creep:
        events.append(
            {
                "kind": "catchability",
                "year": FIRST_YEAR,
                "factor": np.exp(creep * years),
                "phase_in_years": years,
            }
        )
    falls = history in ("collapsing", "draining")
    tactics, strategies = [], []
    for gear, caught in catches.items():
        cost = gross[gear] * random.uniform(0.25, 0.5) * (0.4 if falls else 1)
        preference = [np.log(_AT_SEA / (1 - _AT_SEA)), *random.normal(0, 0.4, 2)]
        tactics += [
            _named(gear, stratum=gear, cost=cost, preference=preference, catches=caught),
            _named(f"{gear} ashore", cost=cost - gross[gear]),
        ]
        trend = {
            "final": growth * _UNITS,
            "midpoint": 12 * (1 + years * random.uniform(0.3, 0.6)),
            "slope": 0.03,
        }
        strategies.append(
            _named(gear, tactics=[gear, f"{gear} ashore"], units=_UNITS, trend=trend, inertia=0.3)
            | {"sensitivity": random.uniform(0.2, 0.8) / gross[gear]}
        )
    calendar = {"start_year": FIRST_YEAR - 1, "first_year": FIRST_YEAR, "last_year": last_year}
    return Model.model_validate(
        _named(
            history, **calendar, trends_until=last_year, steps_per_year=12, working_days=_DAYS, sensitivity=0
        )
        | {"stocks": stocks, "strata": list(map(_named, catches)), "tactics": tactics}
        | {"strategies": strategies, "events": events}
    )


def _named(name: str, **fields: Any) -> dict[str, Any]:
    return {"id": name, "label": {"en": name}, **fields}
