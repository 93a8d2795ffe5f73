"""How a fishery responds to a scenario, beyond the papers' model. `equations.py` has the formulas.

Each response acts on the gap between a run and the model's own baseline, and only after the fitted period.
The baseline is therefore the same with them and without them.
"""

import math
from functools import lru_cache
from typing import Annotated, Self

from pydantic import Field

from engine.fleet.model.fields import Frozen, Id, Share

MAX_FLEXIBILITY = 2
MAX_ENTRY = 5


class Responses(Frozen):
    """The defaults leave the papers' model as it is."""

    made_up: Share = 0  # of the days that a closure costs a fleet, which it works in the open months
    price_flexibility: Annotated[float, Field(ge=0, le=MAX_FLEXIBILITY)] = 0  # −d ln price / d ln landings
    entry: Annotated[float, Field(ge=0, le=MAX_ENTRY)] = 0  # a year, for each share of extra income a unit
    # By stock, the share of the industrial catch that rules can reach; 1 for a stock that is not listed.
    reach: Annotated[tuple[tuple[Id, Share], ...], Field(max_length=100)] = ()
    # For a policy's accounts alone: a share of the baseline's catch value. None keeps the model's own costs.
    industry_cost: Share | None = None

    @property
    def changes_runs(self) -> bool:
        reached = all(share == 1 for _, share in self.reach)
        return bool(self.made_up or self.price_flexibility or self.entry or not reached)

    def varied(self, member: int) -> Self:
        """As the plausible model of that number takes them, counting from 1.

        Each value is spread evenly around the one given, as far as the nearer of its bounds: 0.3 gives 0 to
        0.6, and 0 stays 0. The draws follow a Weyl sequence, so any number of members covers the ranges.
        """
        made_up, price, entry, reach, cost = (2 * (member * math.sqrt(p) % 1) - 1 for p in (2, 3, 5, 7, 11))

        def spread(value: float, draw: float, most: float = 1) -> float:
            return value + draw * min(value, most - value)

        values = {
            "made_up": spread(self.made_up, made_up),
            "price_flexibility": spread(self.price_flexibility, price, MAX_FLEXIBILITY),
            "entry": spread(self.entry, entry, MAX_ENTRY),
            "reach": tuple((stock, spread(share, reach)) for stock, share in self.reach),
            "industry_cost": self.industry_cost and spread(self.industry_cost, cost),
        }
        return self.model_copy(update=values)

    def draws(self, members: int) -> tuple["Responses", ...]:
        return _draws(self, members)


@lru_cache(maxsize=8)
def _draws(responses: Responses, members: int) -> tuple[Responses, ...]:
    return tuple(map(responses.varied, range(1, members + 1)))


NO_RESPONSES = Responses()
