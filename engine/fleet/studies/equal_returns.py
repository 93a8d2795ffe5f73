"""Units that spread over stocks until each pays the same (Laloë, "Modèles globaux…", Figure 4)."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from engine.compiled import Floats
from engine.fleet.model.fields import Frozen

MAX_UNITS = 1e6


class Ground(Frozen):
    """A stock with its own tactic: dB/dt = growth_rate·B·(1 − B/capacity) − q·units·(B − refuge·capacity)."""

    growth_rate: Annotated[float, Field(ge=0.001, le=100)]
    refuge: Annotated[float, Field(ge=0, le=0.99)] = 0
    price: Annotated[float, Field(ge=0.001, le=1000)] = 1
    capacity: Annotated[float, Field(ge=1e-6, le=1e12)] = 1000
    catchability: Annotated[float, Field(ge=1e-12, le=1)] = 0.01


# The paper's H is −growth_rate / capacity. Its text swaps the stocks once; its equations give B the refuge.
STOCK_A, STOCK_B = Ground(growth_rate=1), Ground(growth_rate=0.5, refuge=0.2)


class Allocation(NamedTuple):
    """At equilibrium. Each is [stock, fleet size]."""

    units: Floats
    biomass: Floats
    returns: Floats  # price × catch, for one unit; lower on a stock that nobody fishes
    catch: Floats


def allocate(fleet_sizes: ArrayLike, grounds: Sequence[Ground] = (STOCK_A, STOCK_B)) -> Allocation:
    """Find the common return at which the stocks, between them, hold each fleet.

    A fleet that empties every stock earns nothing anywhere, and is split as it was when they emptied.
    """
    sizes = np.atleast_1d(np.asarray(fleet_sizes, dtype=np.float64))
    columns = [(g.growth_rate, g.refuge * g.capacity, g.price, g.capacity, g.catchability) for g in grounds]
    growth, spared, price, capacity, catchability = np.transpose(columns)[..., None]

    def equilibrium(common_return: Floats) -> tuple[Floats, Floats]:
        """The units that bring each stock's return down to this, and its accessible biomass then."""
        accessible = np.minimum(common_return / (price * catchability), capacity - spared)
        production = growth * (spared + accessible) * (capacity - spared - accessible) / capacity
        return production / (catchability * accessible), accessible

    # Bisection on the log of the return, for every fleet size at once.
    level, step = np.full_like(sizes, np.log(np.max(price * catchability * (capacity - spared)))), 100.0
    level -= step
    for _ in range(60):
        step /= 2
        level += np.where(equilibrium(np.exp(level))[0].sum(axis=0) > sizes, step, -step)
    units, accessible = equilibrium(np.exp(level))
    total = units.sum(axis=0)
    units *= np.divide(sizes, total, out=np.zeros_like(sizes), where=total > 0)
    accessible = np.where(accessible < 1e-30 * capacity, 0.0, accessible)
    cpue = catchability * accessible
    return Allocation(units, spared + accessible, price * cpue, units * cpue)
