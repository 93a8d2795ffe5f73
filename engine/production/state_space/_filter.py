"""An iterated extended Kalman smoother, in information form, for the states and the catchabilities.

A normal law is held as its precision (one over its variance) and its information (precision times mean), so
that independent evidence adds up. A backward pass gathers all that the later indices say of each state, and a
forward pass then finds the likeliest states: the two-filter smoother. The dynamics are linearised about the
last pass's states. The catchabilities touch every year, so they are solved for together by a Cholesky factor.
The first index's catchability is a parameter, and takes no part.

The workspace is made of record arrays, so that every quantity has a name and a kernel passes few arrays.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.compiled import Floats, kernel
from engine.production.state_space.layout import CREEP, EFFECT, LEVEL, LOG_SIGMA, LOG_TAU, Model

STEADY_ERROR = 0.01
LOOSE_PRECISION = 1e-4  # of a catchability's logarithm, so that an index with no value left does no harm
PASSES, SETTLED = 6, 0.12  # the filter goes again, this many times at most, until no state moves by this much


def _record(*names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.float64) for name in names])


YEAR = _record(
    # What this year's indices say of its state. One taken within the year also ties it to the next state.
    "seen_precision",
    "seen_information",
    "precision_with_next",
    # What the indices of this and all later years say of it.
    "precision",
    "information",
    # The point about which the dynamics are linearised: the state, and last year's standardised catch error.
    "state",
    "catch_error",
    # state = intercept + state_slope·last state + catch_slope·catch error + process error
    "intercept",
    "state_slope",
    "catch_slope",
    "process_variance",
    "forcing",  # the environment's part in the intercept
)
# The precision between a year's state and an index's catchability: from that year alone, and with the later.
COUPLING = _record("seen", "total")
INDEX = _record("extra_variance", "seen_precision", "seen_information", "information", "log_q")
OBSERVATION = _record("precision", "value")  # the value is less the creep
Records = NDArray[Any]
# For a kernel that allocates nothing: numba then does not count references to its many arrays.
in_place = kernel(_nrt=False)


class Stock(NamedTuple):
    r: float
    per_k: float  # the largest catch over K
    power: float  # m − 1
    alpha: float
    start: float  # the first state, before its good or bad year


@kernel(inline="always")
def growth(share: float, r: float, power: float) -> tuple[float, float]:
    """Biomass after a year without fishing, and its derivative. `power` is m − 1."""
    if power == 1:
        return share + r * share * (1 - share), 1 + r * (1 - 2 * share)
    crowding = math.log(share) if power == 0 else math.expm1(power * math.log(share)) / power
    return share - r * share * crowding, 1 - r * (1 + (1 + power) * crowding)


@in_place
def observe(
    model: Model,
    guess: Floats,
    theta: Floats,
    years: Records,
    couplings: Records,
    indices: Records,
    observations: Records,
) -> tuple[int, float]:
    """Set out the indices' misfit, which is quadratic in the states and in the catchabilities.

    Returns the last state that an index sees, and the logarithm of the normal laws' constants.
    """
    level, process_variance = theta[LEVEL], math.exp(2 * theta[LOG_SIGMA])
    for t in range(len(years)):
        year = years[t]
        year.seen_precision = year.seen_information = year.precision_with_next = year.catch_error = 0.0
        year.state = min(max(guess[0, t] + guess[1, t] * level, -7.0), 1.0)
        year.process_variance = STEADY_ERROR**2 if t < model.steady_years else process_variance
        year.forcing = theta[EFFECT] * model.environment[t - 1] if t else 0.0
        for i in range(1, len(indices)):
            couplings[t, i].seen = 0.0
    years[0].process_variance += model.start[1] ** 2
    for i in range(len(indices)):
        indices[i].extra_variance = math.exp(2 * theta[LOG_TAU + i])
        indices[i].seen_precision, indices[i].seen_information = LOOSE_PRECISION, model.tilt[i]
    last, log_constant = 0, 0.0
    product = 1.0  # of the precisions, so that one logarithm serves many
    for o in range(len(observations)):
        t, i, late = model.year[o], model.series[o], model.timing[o]
        precision = observations[o].precision = 1 / (model.known_variance[o] + indices[i].extra_variance)
        product *= precision
        if not 1e-150 < product < 1e150:
            log_constant, product = log_constant + math.log(product) / 2, 1.0
        crept = theta[CREEP] * model.creeps[i] * (t - model.mean_year[i])
        observations[o].value = model.value[o] - crept
        value = observations[o].value + (level if i == 0 else 0.0)
        years[t].seen_precision += precision * (1 - late) ** 2
        years[t].seen_information += precision * (1 - late) * value
        couplings[t, i].seen += precision * (1 - late)
        indices[i].seen_precision += precision
        indices[i].seen_information += precision * value
        if late > 0:
            years[t].precision_with_next += precision * late * (1 - late)
            t += 1
            years[t].seen_precision += precision * late**2
            years[t].seen_information += precision * late * value
            couplings[t, i].seen += precision * late
        last = max(last, t)
    return last, log_constant + math.log(product) / 2


@in_place
def linearise(
    catch: Floats, catch_error: Floats, fade: Floats, stock: Stock, last: int, years: Records
) -> None:
    """The dynamics as straight lines about the states so far."""
    r, per_k, power, alpha, start = stock
    years[0].intercept, years[0].state_slope, years[0].catch_slope = start, 0.0, 0.0
    following = math.exp(years[0].state)
    for t in range(1, last + 1):
        year = years[t]
        accessible, following = following, math.exp(year.state)
        grown, slope = growth(accessible + alpha * fade[t - 1], r, power)
        taken = catch[t - 1] * per_k
        if catch_error[t - 1] > 0:
            taken *= math.exp(catch_error[t - 1] * year.catch_error)
        left = grown - taken - alpha * fade[t]
        base = max(left, following / 2)  # below this the logarithm is carried on as its tangent
        year.state_slope, year.catch_slope = slope * accessible / base, -catch_error[t - 1] * taken / base
        year.intercept = math.log(base) + left / base - 1 + year.forcing
        year.intercept -= year.state_slope * years[t - 1].state + year.catch_slope * year.catch_error


@in_place
def filter_backwards(last: int, years: Records, couplings: Records, indices: Records, root: Floats) -> None:
    """All that the later indices say of each state, and all of them of the catchabilities.

    `root` [series, series] becomes the lower Cholesky factor of the catchabilities' precision, and their
    `information` is solved through it.
    """
    count = len(indices)
    for i in range(1, count):
        indices[i].information = indices[i].seen_information
        couplings[last, i].total = couplings[last, i].seen
        for j in range(1, i + 1):
            root[i, j] = indices[i].seen_precision if i == j else 0.0
    precision, information = years[last].seen_precision, years[last].seen_information
    for t in range(last, -1, -1):
        year = years[t]
        year.precision, year.information = precision, information
        variance, slope = year.process_variance + year.catch_slope**2, year.state_slope
        kept = 1 / (1 + precision * variance)  # the share of the evidence that outlasts a year's noise
        tie = years[t - 1].precision_with_next if t else 0.0
        predicted = year.intercept + variance * information
        for i in range(1, count):
            passed = kept * couplings[t, i].total
            indices[i].information -= passed * predicted
            for j in range(1, i + 1):
                root[i, j] -= variance * passed * couplings[t, j].total
            if t:
                couplings[t - 1, i].total = couplings[t - 1, i].seen + passed * (slope - variance * tie)
        if t:
            information = kept * (slope * (information - precision * year.intercept) - tie * predicted)
            information += years[t - 1].seen_information
            precision = kept * (slope * (precision * slope + 2 * tie) - variance * tie**2)
            precision += years[t - 1].seen_precision
    for i in range(1, count):
        for j in range(1, i + 1):
            rest = root[i, j]
            for k in range(1, j):
                rest -= root[i, k] * root[j, k]
            root[i, j] = math.sqrt(rest) if i == j else rest / root[j, j]
            if j < i:
                indices[i].information -= root[i, j] * indices[j].information
        indices[i].information /= root[i, i]


@in_place
def place_catchabilities(indices: Records, root: Floats, noise: Floats, spread: float) -> None:
    """At their likeliest, plus `spread` times their noise, which is the end of `noise`."""
    count = len(indices)
    for i in range(count - 1, 0, -1):
        rest = indices[i].information + spread * noise[len(noise) - count + i]
        for j in range(i + 1, count):
            rest -= root[j, i] * indices[j].log_q
        indices[i].log_q = rest / root[i, i]


@kernel(inline="always")
def information_given(
    t: int, last_state: float, years: Records, couplings: Records, indices: Records
) -> float:
    """The information on a year's state, once the last state and the catchabilities are known."""
    information = years[t].information - (years[t - 1].precision_with_next * last_state if t else 0.0)
    for i in range(1, len(indices)):
        information -= couplings[t, i].total * indices[i].log_q
    return information


@in_place
def smooth_forwards(last: int, years: Records, couplings: Records, indices: Records) -> float:
    """Move the states to their likeliest, and return the longest move."""
    state, moved = 0.0, 0.0
    for t in range(last + 1):
        year, information = years[t], information_given(t, state, years, couplings, indices)
        variance, mean = (
            year.process_variance + year.catch_slope**2,
            year.intercept + year.state_slope * state,
        )
        surprise = (information - year.precision * mean) / (1 + year.precision * variance)
        state, catch_error = mean + variance * surprise, min(max(year.catch_slope * surprise, -4.0), 4.0)
        step = state - year.state
        moved = max(moved, abs(step), abs(year.catch_slope * (catch_error - year.catch_error)))
        year.state, year.catch_error = min(year.state + min(max(step, -1.0), 1.0), 1.0), catch_error
    return moved
