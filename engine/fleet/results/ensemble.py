"""How to sum up many plausible models: a band, and which of them collapse."""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled import Flags, Floats

BAND = (0.05, 0.95)  # a band holds the middle 90 % of the members
COLLAPSE = 0.05  # of what the same member's baseline catches a trip in the same year
_TRACE = 1e-6  # of a series' highest yearly value: below this there is nothing left to collapse


class Band(NamedTuple):
    """Each is [time]."""

    low: Floats
    median: Floats
    high: Floats


def band(members: Floats) -> Band:
    """From [member, time]. These are NumPy's default quantiles, at a tenth of their cost."""
    ordered = np.sort(members, axis=0)
    places = (share * (len(members) - 1) for share in (BAND[0], 0.5, BAND[1]))
    return Band(*(ordered[int(p)] + p % 1 * (ordered[math.ceil(p)] - ordered[int(p)]) for p in places))


def collapses(usual: Floats, found: Floats, trips: Floats) -> Flags:
    """[member]: whether a catch a trip [member, year] ends under COLLAPSE of the baseline's, `usual`.

    Where the last year has no `trips` [member], as under a closure, there is no catch a trip to judge.
    """
    fallen = found[:, -1] < COLLAPSE * usual[:, -1]
    return fallen & (trips > 0) & (usual[:, -1] > _TRACE * usual.max(axis=1))
