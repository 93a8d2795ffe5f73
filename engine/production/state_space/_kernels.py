"""The posterior density and the Markov chain that samples it.

Given the few parameters, the many unknowns (each year's biomass, the errors in the catches and the
catchabilities) are close to normal, and a filter finds that normal law in one pass over the years. The chain
therefore moves the parameters and standard normal `noise`, which the filter turns into unknowns. The noise
hardly depends on the parameters, so there is no funnel to get stuck in. The exact density decides each move:
a poor filter costs speed, and never correctness.

The state of a year is the logarithm of the accessible share of K at its start.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, Ints, kernel
from engine.production.settings import MAX_ALPHA

# A parameter vector. The level is the mean state over the years of the first index: minus ln(q·K). Each
# index's extra error follows from LOG_TAU on.
LOG_R, LOG_K, LEVEL, LOG_SIGMA, LOG_M, LOGIT_ALPHA, LOG_TAU = range(7)
# The columns of the priors: ln density = −precision·(v − centre)²/2 + slope·v − rate·exp(−2v), less a wall
# above the ceiling. This holds lognormal laws, and inverse gamma laws of a variance.
CENTRE, PRECISION, SLOPE, RATE, CEILING = range(5)
# The rows of the filter's workspace, each [year + 1].
_CURVE, _CROSS, _PULL, _STATE, _SLIP, _OFFSET, _GAIN, _LEVER, _VARIANCE, _TOTAL_CURVE, _TOTAL_PULL = range(11)

LAST_FISH = 0.001  # the share of K that no catch can take
STEADY_ERROR = 0.01
WALL = 500.0  # times the squared distance beyond a soft bound
LOOSE_PRECISION = 1e-4  # of a catchability's logarithm, so that an index with no value left does no harm
PASSES, SETTLED = 6, 0.12  # the filter goes again, this many times at most, until no state moves by this much


class Model(NamedTuple):
    """Catches are over the largest, and each index is over its geometric mean."""

    catch: Floats  # [year]
    catch_error: Floats  # [year], of the logarithm
    fade: Floats  # [year + 1] what multiplies α
    year: Ints  # this and the next four are [observation]
    series: Ints
    timing: Floats
    value: Floats  # a logarithm
    known_variance: Floats
    tilt: Floats  # [series]: 1 where the prior is flat in q and not in its logarithm
    priors: Floats  # [parameter, column]
    fixed: Floats  # [parameter], for those that are not free
    free: Ints
    start: Floats  # the mean and the standard deviation of the first state, before its good or bad year
    # The mean and the precision of Σ weight·ln(B·F_MSY/largest catch), which is a prior on the usual F/F_MSY.
    pressure: Floats
    weights: Floats  # [year], each year's share of all the catches
    walls: Floats  # the least and the greatest state
    walled_years: int
    steady_years: int  # the first states, which have next to no process error


class Proposal(NamedTuple):
    """A mixture of normal laws over the free parameters, and a first guess of the states."""

    shares: Floats  # [component]
    log_heights: Floats  # ln(share / det(root))
    means: Floats  # [component, parameter]
    roots: Floats  # [component, parameter, parameter], lower triangular
    inverse_roots: Floats
    guess: Floats  # [2, year + 1]: the states at a level of 0, and their change with the level


class _Stock(NamedTuple):
    r: float
    per_k: float
    power: float  # m − 1
    alpha: float
    start: float  # the first state, before its good or bad year


@kernel(inline="always")
def _growth(share: float, r: float, power: float) -> tuple[float, float]:
    """Biomass after a year without fishing, and its derivative. `power` is m − 1."""
    if power == 1:
        return share + r * share * (1 - share), 1 + r * (1 - 2 * share)
    crowding = math.log(share) if power == 0 else math.expm1(power * math.log(share)) / power
    return share - r * share * crowding, 1 - r * (1 + (1 + power) * crowding)


@kernel()
def _log_prior(priors: Floats, free: Ints, theta: Floats) -> float:
    total = 0.0
    for at in free:
        v = theta[at]
        total += priors[at, SLOPE] * v - priors[at, PRECISION] * (v - priors[at, CENTRE]) ** 2 / 2
        total -= WALL * max(v - priors[at, CEILING], 0.0) ** 2
        if priors[at, RATE] > 0:
            total -= priors[at, RATE] * math.exp(-2 * v)
    return total


@kernel()
def _gather(
    model: Model, guess: Floats, theta: Floats, work: Floats, border: Floats, square: Floats, weights: Floats
) -> tuple[int, float]:
    """Set out the indices' misfit, which is quadratic in the states and in the catchabilities.

    `border[0]` couples the two, and the first rows of `square` are each index's variance, curvature and pull.
    Returns the last state that an index sees, and the logarithm of the normal laws' constants.
    """
    year, series, timing, value = model.year, model.series, model.timing, model.value
    years, count, total = len(model.catch), len(model.tilt), 0.0
    level, process = theta[LEVEL], math.exp(2 * theta[LOG_SIGMA])
    for t in range(years + 1):
        work[_CURVE, t] = work[_CROSS, t] = work[_PULL, t] = work[_SLIP, t] = 0.0
        work[_STATE, t] = min(max(guess[0, t] + guess[1, t] * level, -7.0), 1.0)
        work[_VARIANCE, t] = STEADY_ERROR**2 if t < model.steady_years else process
        for i in range(1, count):
            border[0, t, i] = 0.0
    work[_VARIANCE, 0] += model.start[1] ** 2
    for i in range(count):
        square[0, i], square[1, i] = math.exp(2 * theta[LOG_TAU + i]), LOOSE_PRECISION
        square[2, i] = model.tilt[i]
    last, scale = 0, 1.0  # `scale` gathers variances, so that one logarithm serves many
    for o in range(len(year)):
        t, i, late = year[o], series[o], timing[o]
        w = weights[o] = 1 / (model.known_variance[o] + square[0, i])
        scale *= w
        if not 1e-150 < scale < 1e150:
            total, scale = total + math.log(scale) / 2, 1.0
        y = value[o] + (level if i == 0 else 0.0)
        work[_CURVE, t] += w * (1 - late) ** 2
        work[_PULL, t] += w * (1 - late) * y
        border[0, t, i] += w * (1 - late)
        square[1, i] += w
        square[2, i] += w * y
        if late > 0:
            work[_CROSS, t] += w * late * (1 - late)
            t += 1
            work[_CURVE, t] += w * late**2
            work[_PULL, t] += w * late * y
            border[0, t, i] += w * late
        last = max(last, t)
    return last, total + math.log(scale) / 2


@kernel()
def _linearise(
    catch: Floats, catch_error: Floats, fade: Floats, stock: _Stock, last: int, work: Floats
) -> None:
    """The dynamics as straight lines about the states so far: next = offset + gain·state + lever·slip."""
    r, per_k, power, alpha, start = stock
    work[_OFFSET, 0], work[_GAIN, 0], work[_LEVER, 0] = start, 0.0, 0.0
    following = math.exp(work[_STATE, 0])
    for t in range(1, last + 1):
        seen, following = following, math.exp(work[_STATE, t])
        grown, slope = _growth(seen + alpha * fade[t - 1], r, power)
        taken = catch[t - 1] * per_k
        if catch_error[t - 1] > 0:
            taken *= math.exp(catch_error[t - 1] * work[_SLIP, t])
        left = grown - taken - alpha * fade[t]
        base = max(left, following / 2)  # below this the logarithm is carried on as its tangent
        work[_GAIN, t], work[_LEVER, t] = slope * seen / base, -catch_error[t - 1] * taken / base
        work[_OFFSET, t] = math.log(base) + left / base - 1
        work[_OFFSET, t] -= work[_GAIN, t] * work[_STATE, t - 1] + work[_LEVER, t] * work[_SLIP, t]


@kernel()
def _filter_backwards(last: int, work: Floats, border: Floats, square: Floats) -> None:
    """All that the later indices say of each state, and all of them of the catchabilities.

    `square[3]` becomes the catchabilities' pull, and the rows after it their precision.
    """
    count = square.shape[1]
    for i in range(1, count):
        square[3, i], border[1, last, i] = square[2, i], border[0, last, i]
        for j in range(1, i + 1):
            square[3 + i, j] = square[1, i] if i == j else 0.0
    curve, pull = work[_CURVE, last], work[_PULL, last]
    for t in range(last, -1, -1):
        work[_TOTAL_CURVE, t], work[_TOTAL_PULL, t] = curve, pull
        variance, gain, offset = (
            work[_VARIANCE, t] + work[_LEVER, t] ** 2,
            work[_GAIN, t],
            work[_OFFSET, t],
        )
        kept, cross = 1 / (1 + curve * variance), work[_CROSS, t - 1] if t else 0.0
        for i in range(1, count):
            passed = kept * border[1, t, i]
            square[3, i] -= passed * (offset + variance * pull)
            for j in range(1, i + 1):
                square[3 + i, j] -= variance * passed * border[1, t, j]
            if t:
                border[1, t - 1, i] = border[0, t - 1, i] + passed * (gain - variance * cross)
        if t:
            pull = kept * (gain * (pull - curve * offset) - cross * (offset + variance * pull))
            pull += work[_PULL, t - 1]
            curve = work[_CURVE, t - 1] + kept * (gain * (curve * gain + 2 * cross) - variance * cross**2)
    for i in range(1, count):  # Cholesky's factor, and the forward half of the solution
        for j in range(1, i + 1):
            rest = square[3 + i, j]
            for k in range(1, j):
                rest -= square[3 + i, k] * square[3 + j, k]
            square[3 + i, j] = math.sqrt(rest) if i == j else rest / square[3 + j, j]
            if j < i:
                square[3, i] -= square[3 + i, j] * square[3, j]
        square[3, i] /= square[3 + i, i]


@kernel()
def _place_catchabilities(square: Floats, noise: Floats, spread: float, unknowns: Floats) -> None:
    """At their likeliest, plus `spread` times their noise. The first is a parameter, and is left alone."""
    count = square.shape[1]
    first_q = len(unknowns) - count
    for i in range(count - 1, 0, -1):
        rest = square[3, i] + spread * noise[first_q + i]
        for j in range(i + 1, count):
            rest -= square[3 + j, i] * unknowns[first_q + j]
        unknowns[first_q + i] = rest / square[3 + i, i]


@kernel()
def _smooth(last: int, work: Floats, border: Floats, unknowns: Floats) -> float:
    """Move the states to their likeliest, and return the longest move."""
    count = border.shape[2]
    first_q = len(unknowns) - count
    state, moved = 0.0, 0.0
    for t in range(last + 1):
        pull = work[_TOTAL_PULL, t] - (work[_CROSS, t - 1] * state if t else 0.0)
        for i in range(1, count):
            pull -= border[1, t, i] * unknowns[first_q + i]
        variance, mean = (
            work[_VARIANCE, t] + work[_LEVER, t] ** 2,
            work[_OFFSET, t] + work[_GAIN, t] * state,
        )
        surprise = (pull - work[_TOTAL_CURVE, t] * mean) / (1 + work[_TOTAL_CURVE, t] * variance)
        state, slip = mean + variance * surprise, min(max(work[_LEVER, t] * surprise, -4.0), 4.0)
        step = state - work[_STATE, t]
        moved = max(moved, abs(step), abs(work[_LEVER, t] * (slip - work[_SLIP, t])))
        work[_STATE, t], work[_SLIP, t] = min(work[_STATE, t] + min(max(step, -1.0), 1.0), 1.0), slip
    return moved


@kernel()
def _draw_states(
    model: Model, stock: _Stock, last: int, noise: Floats, unknowns: Floats, work: Floats, border: Floats
) -> float:
    """Each from the exact dynamics and the later indices' pull. Returns their part of the log density."""
    catch, catch_error, fade = model.catch, model.catch_error, model.fade
    r, per_k, power, alpha, start = stock
    years, count, total, scale = len(catch), len(model.tilt), 0.0, 1.0
    first_q = len(unknowns) - count
    state, supply = 0.0, math.log(r / (per_k * (1 + power)))
    for t in range(years + 1):
        curve, pull, lever, variance, mean = 0.0, 0.0, 0.0, work[_VARIANCE, t], start
        if t <= last:
            curve, lever = work[_TOTAL_CURVE, t], work[_LEVER, t]
            pull = work[_TOTAL_PULL, t] - (work[_CROSS, t - 1] * state if t else 0.0)
            for i in range(1, count):
                pull -= border[1, t, i] * unknowns[first_q + i]
        if t:
            taken, slip = catch[t - 1] * per_k, 0.0
            if catch_error[t - 1] > 0:
                slip = noise[years + t]
                if t <= last:
                    kept = 1 / (1 + curve * (variance + lever**2))
                    narrowed = (1 + curve * variance) * kept
                    slip *= math.sqrt(narrowed)
                    slip += lever * kept * (pull - curve * (work[_OFFSET, t] + work[_GAIN, t] * state))
                    scale *= narrowed
                total += (noise[years + t] ** 2 - slip**2) / 2
                taken *= math.exp(catch_error[t - 1] * slip)
            unknowns[years + t] = slip
            share = math.exp(state) + alpha * fade[t - 1]
            supply += model.weights[t - 1] * (math.log(share) if alpha > 0 else state)
            grown = _growth(share, r, power)[0]
            mean = math.log(max(grown - taken - alpha * fade[t], LAST_FISH))
        kept = 1 / (1 + curve * variance)
        state = unknowns[t] = kept * (mean + variance * pull) + math.sqrt(kept * variance) * noise[t]
        total += (noise[t] ** 2 - (state - mean) ** 2 / variance) / 2
        if t < model.walled_years:
            total -= WALL * max(model.walls[0] - state, state - model.walls[1], 0.0) ** 2
        scale *= kept
        if not 1e-150 < scale < 1e150:
            total, scale = total + math.log(scale) / 2, 1.0
    return total + (math.log(scale) - model.pressure[1] * (supply - model.pressure[0]) ** 2) / 2


@kernel()
def _weigh(
    model: Model,
    guess: Floats,
    theta: Floats,
    noise: Floats,
    unknowns: Floats,
    work: Floats,
    border: Floats,
    square: Floats,
    weights: Floats,
) -> float:
    """Fill `unknowns` from `noise`, and return the log posterior density over the noise's own.

    Both are [year + 1] states, [year] standardised errors of the catches, and [series] ln(q·K). The last four
    arguments are scratch space.
    """
    power, alpha = math.exp(theta[LOG_M]) - 1, MAX_ALPHA / (1 + math.exp(-theta[LOGIT_ALPHA]))
    power, start = 1.0 if abs(power - 1) < 1e-12 else power, model.start[0] + math.log1p(-alpha)
    stock = _Stock(math.exp(theta[LOG_R]), math.exp(-theta[LOG_K]), power, alpha, start)
    last, total = _gather(model, guess, theta, work, border, square, weights)
    for _ in range(PASSES):
        _linearise(model.catch, model.catch_error, model.fade, stock, last, work)
        _filter_backwards(last, work, border, square)
        _place_catchabilities(square, noise, 0.0, unknowns)
        if _smooth(last, work, border, unknowns) < SETTLED:
            break

    first_q = len(unknowns) - len(model.tilt)
    unknowns[first_q] = -theta[LEVEL]
    _place_catchabilities(square, noise, 1.0, unknowns)
    for i in range(len(model.tilt)):
        total += model.tilt[i] * (unknowns[first_q + i] - theta[LOG_K])
        if i:
            total += (noise[first_q + i] ** 2 - LOOSE_PRECISION * unknowns[first_q + i] ** 2) / 2
            total -= math.log(square[3 + i, i])
    total += _log_prior(model.priors, model.free, theta)
    total += _draw_states(model, stock, last, noise, unknowns, work, border)
    year, series, timing, value = model.year, model.series, model.timing, model.value
    for o in range(len(year)):
        expected = unknowns[first_q + series[o]] + unknowns[year[o]]
        if timing[o] > 0:
            expected += timing[o] * (unknowns[year[o] + 1] - unknowns[year[o]])
        total -= weights[o] * (value[o] - expected) ** 2 / 2
    return total if math.isfinite(total) else -math.inf


@kernel()
def _mixture_density(proposal: Proposal, point: Floats, shares: Floats) -> float:
    """The logarithm of the density, less a constant. Fills `shares` with each component's part in it."""
    means, inverse_roots, top = proposal.means, proposal.inverse_roots, -math.inf
    for each in range(len(shares)):
        height = proposal.log_heights[each]
        for i in range(len(point)):
            distance = 0.0
            for j in range(i + 1):
                distance += inverse_roots[each, i, j] * (point[j] - means[each, j])
            height -= distance**2 / 2
        shares[each], top = height, max(top, height)
    total = 0.0
    for each in range(len(shares)):
        shares[each] = math.exp(shares[each] - top)
        total += shares[each]
    for each in range(len(shares)):
        shares[each] /= total
    return top + math.log(total)


@kernel()
def _advance(
    model: Model,
    proposal: Proposal,
    moves: Floats,
    random: np.random.Generator,
    thetas: Floats,
    noises: Floats,
    kept_thetas: Floats,
    kept_unknowns: Floats,
) -> Floats:
    """Move each chain's `thetas` and `noises` on, and fill the two [chain, draw, ...] arrays.

    A draw is one round of `moves` [move, 2]: how much of the parameters and of the noise each keeps. A move
    leaves the mixture and the standard normal law unchanged (it is a Crank–Nicolson step), so it is judged by
    the ratio of the posterior to them. Returns each chain's last log density.
    """
    years, count, size, length = len(model.catch), len(model.tilt), len(model.free), noises.shape[1]
    work, border = np.zeros((11, years + 1)), np.zeros((2, years + 1, count))
    square, weights = np.zeros((3 + count, count)), np.zeros(len(model.year))
    theta, noise, unknowns = np.zeros(thetas.shape[1]), np.zeros(length), np.zeros((2, length))
    point, step, shares = np.zeros(size), np.zeros(size), np.zeros((2, len(proposal.shares)))
    densities = np.zeros(len(thetas))
    for chain in range(len(thetas)):
        now, ratio = 0, -math.inf  # `now` is the row of `unknowns` and `shares` that the chain stands on
        for turn in range(-1, kept_thetas.shape[1] * len(moves)):  # the first only weighs the start
            for i in range(len(theta)):
                theta[i] = thetas[chain, i]
            held, noise_held = (
                (1.0, 1.0) if turn < 0 else (moves[turn % len(moves), 0], moves[turn % len(moves), 1])
            )
            if held < 1:
                each, left = -1, random.random()
                while left >= 0 and each < len(proposal.shares) - 1:
                    each += 1
                    left -= shares[now, each] if held > 0 else proposal.shares[each]
                for i in range(size):
                    step[i] = math.sqrt(1 - held**2) * random.standard_normal()
                    centre = proposal.means[each, i]
                    moved = centre + held * (theta[model.free[i]] - centre)
                    for j in range(i + 1):
                        moved += proposal.roots[each, i, j] * step[j]
                    theta[model.free[i]] = moved
            fresh = math.sqrt(1 - noise_held**2)
            for i in range(length):
                noise[i] = noises[chain, i]
                if fresh > 0 and not (years < i <= 2 * years and model.catch_error[i - years - 1] == 0):
                    noise[i] = noise_held * noise[i] + fresh * random.standard_normal()
            for i in range(size):
                point[i] = theta[model.free[i]]
            density = _weigh(
                model, proposal.guess, theta, noise, unknowns[1 - now], work, border, square, weights
            )
            offered = density - _mixture_density(proposal, point, shares[1 - now])
            if turn < 0 or math.log(random.random()) < offered - ratio:
                now, ratio, densities[chain] = 1 - now, offered, density
                for i in range(len(theta)):
                    thetas[chain, i] = theta[i]
                for i in range(length):
                    noises[chain, i] = noise[i]
            if turn >= 0 and (turn + 1) % len(moves) == 0:
                for i in range(len(theta)):
                    kept_thetas[chain, turn // len(moves), i] = thetas[chain, i]
                for i in range(length):
                    kept_unknowns[chain, turn // len(moves), i] = unknowns[now, i]
    return densities
