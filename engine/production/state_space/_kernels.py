"""The posterior density and the Markov chain that samples it.

Given the few parameters, the many unknowns (each year's biomass, the errors in the catches and the
catchabilities) are close to normal, and `_filter` finds that normal law. The chain therefore moves the
parameters and standard normal `noise`, which the filter turns into unknowns. The noise hardly depends on the
parameters, so there is no funnel to get stuck in. The exact density decides each move: a poor filter costs
speed, and never correctness.
"""

import math

import numpy as np

from engine.compiled import Floats, Ints, kernel
from engine.production.settings import MAX_ALPHA
from engine.production.state_space._filter import (
    COUPLING,
    INDEX,
    LOOSE_PRECISION,
    OBSERVATION,
    PASSES,
    SETTLED,
    YEAR,
    Records,
    Stock,
    filter_backwards,
    growth,
    in_place,
    information_given,
    linearise,
    observe,
    place_catchabilities,
    smooth_forwards,
)
from engine.production.state_space.layout import (
    CEILING,
    CENTRE,
    LAST_FISH,
    LEVEL,
    LOG_K,
    LOG_M,
    LOG_R,
    LOGIT_ALPHA,
    PRECISION,
    RATE,
    SLOPE,
    Model,
    Proposal,
)

WALL = 500.0  # times the squared distance beyond a soft bound


@in_place
def _log_prior(priors: Floats, free: Ints, theta: Floats) -> float:
    total = 0.0
    for at in free:
        v = theta[at]
        total += priors[at, SLOPE] * v - priors[at, PRECISION] * (v - priors[at, CENTRE]) ** 2 / 2
        total -= WALL * max(v - priors[at, CEILING], 0.0) ** 2
        if priors[at, RATE] > 0:
            total -= priors[at, RATE] * math.exp(-2 * v)
    return total


@in_place
def _draw_states(
    model: Model,
    stock: Stock,
    last: int,
    noise: Floats,
    unknowns: Floats,
    years: Records,
    couplings: Records,
    indices: Records,
) -> float:
    """Each from the exact dynamics and the later indices' evidence. Returns their part of the log density."""
    catch, catch_error, fade = model.catch, model.catch_error, model.fade
    r, per_k, power, alpha, start = stock
    total, product = 0.0, 1.0  # `product` gathers variances, so that one logarithm serves many
    state, log_supply = 0.0, math.log(r / (per_k * (1 + power)))  # see `Model.pressure`
    for t in range(len(years)):
        year, precision, information, mean = years[t], 0.0, 0.0, start
        variance = year.process_variance
        if t <= last:
            precision, information = year.precision, information_given(t, state, years, couplings, indices)
        if t:
            taken, error, at = catch[t - 1] * per_k, 0.0, len(catch) + t
            if catch_error[t - 1] > 0:
                error = noise[at]
                if t <= last:
                    kept = 1 / (1 + precision * (variance + year.catch_slope**2))
                    narrowed = (1 + precision * variance) * kept
                    surprise = information - precision * (year.intercept + year.state_slope * state)
                    error = error * math.sqrt(narrowed) + year.catch_slope * kept * surprise
                    product *= narrowed
                total += (noise[at] ** 2 - error**2) / 2
                taken *= math.exp(catch_error[t - 1] * error)
            unknowns[at] = error
            share = math.exp(state) + alpha * fade[t - 1]
            log_supply += model.weights[t - 1] * (math.log(share) if alpha > 0 else state)
            left = growth(share, r, power)[0] - taken - alpha * fade[t]
            mean = math.log(max(left, LAST_FISH)) + year.forcing
        kept = 1 / (1 + precision * variance)
        state = unknowns[t] = kept * (mean + variance * information) + math.sqrt(kept * variance) * noise[t]
        total += (noise[t] ** 2 - (state - mean) ** 2 / variance) / 2
        if t < model.walled_years:
            total -= WALL * max(model.walls[0] - state, state - model.walls[1], 0.0) ** 2
        product *= kept
        if not 1e-150 < product < 1e150:
            total, product = total + math.log(product) / 2, 1.0
    return total + (math.log(product) - model.pressure[1] * (log_supply - model.pressure[0]) ** 2) / 2


@in_place
def _weigh(
    model: Model,
    guess: Floats,
    theta: Floats,
    noise: Floats,
    unknowns: Floats,
    years: Records,
    couplings: Records,
    indices: Records,
    observations: Records,
    root: Floats,
) -> float:
    """Fill `unknowns` from `noise`, and return the log posterior density over the noise's own.

    The last five arguments are the filter's workspace.
    """
    total = 0.0
    if not math.isnan(model.true_level):
        theta[LOG_K] = model.true_level - theta[LEVEL]
        total -= model.priors[LOG_K, PRECISION] * (theta[LOG_K] - model.priors[LOG_K, CENTRE]) ** 2 / 2
    power, alpha = math.exp(theta[LOG_M]) - 1, MAX_ALPHA / (1 + math.exp(-theta[LOGIT_ALPHA]))
    power, start = 1.0 if abs(power - 1) < 1e-12 else power, model.start[0] + math.log1p(-alpha)
    stock = Stock(math.exp(theta[LOG_R]), math.exp(-theta[LOG_K]), power, alpha, start)
    last, log_constant = observe(model, guess, theta, years, couplings, indices, observations)
    total += log_constant
    for _ in range(PASSES):
        linearise(model.catch, model.catch_error, model.fade, stock, last, years)
        filter_backwards(last, years, couplings, indices, root)
        place_catchabilities(indices, root, noise, 0.0)
        if smooth_forwards(last, years, couplings, indices) < SETTLED:
            break

    first_q = len(unknowns) - len(indices)
    indices[0].log_q = -theta[LEVEL]
    place_catchabilities(indices, root, noise, 1.0)
    for i in range(len(indices)):
        log_q = unknowns[first_q + i] = indices[i].log_q
        total += model.tilt[i] * (log_q - theta[LOG_K])
        if i:
            total += (noise[first_q + i] ** 2 - LOOSE_PRECISION * log_q**2) / 2
            total -= math.log(root[i, i])
    total += _log_prior(model.priors, model.free, theta)
    total += _draw_states(model, stock, last, noise, unknowns, years, couplings, indices)
    year, series, timing = model.year, model.series, model.timing
    for o in range(len(year)):
        expected = unknowns[first_q + series[o]] + unknowns[year[o]]
        if timing[o] > 0:
            expected += timing[o] * (unknowns[year[o] + 1] - unknowns[year[o]])
        total -= observations[o].precision * (observations[o].value - expected) ** 2 / 2
    return total if math.isfinite(total) else -math.inf


@in_place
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
    fished, count, size, length = len(model.catch), len(model.tilt), len(model.free), noises.shape[1]
    years, couplings = np.zeros(fished + 1, YEAR), np.zeros((fished + 1, count), COUPLING)
    indices, observations = np.zeros(count, INDEX), np.zeros(len(model.year), OBSERVATION)
    root = np.zeros((count, count))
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
                if fresh > 0 and not (fished < i <= 2 * fished and model.catch_error[i - fished - 1] == 0):
                    noise[i] = noise_held * noise[i] + fresh * random.standard_normal()
            for i in range(size):
                point[i] = theta[model.free[i]]
            tried = unknowns[1 - now]
            density = _weigh(
                model, proposal.guess, theta, noise, tried, years, couplings, indices, observations, root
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
