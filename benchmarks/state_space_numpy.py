"""The state-space sampler's kernel in plain NumPy: the yardstick for its speed.

It makes the same moves through the same filter, for Schaefer's model with one index and exact catches. All
the chains move at once, and only the filter's recursions loop over the years.
"""

import numpy as np

from engine.compiled import Floats
from engine.production.state_space._filter import PASSES, SETTLED
from engine.production.state_space._kernels import WALL
from engine.production.state_space.layout import (
    CREEP,
    LAST_FISH,
    LEVEL,
    LOG_K,
    LOG_R,
    LOG_SIGMA,
    LOG_TAU,
    Model,
    Proposal,
)


def weigh(model: Model, guess: Floats, thetas: Floats, noises: Floats) -> tuple[Floats, Floats]:
    """The log densities [chain], and the states [year + 1, chain]."""
    size, free = len(model.catch) + 1, thetas[:, model.free]
    centre, precision, slope, rate, ceiling = model.priors[model.free].T
    prior = slope * free - precision * (free - centre) ** 2 / 2 - rate * np.exp(-2 * free)
    total = (prior - WALL * np.maximum(free - ceiling, 0) ** 2).sum(axis=1)
    r, taken = np.exp(thetas[:, LOG_R]), model.catch[:, None] * np.exp(-thetas[:, LOG_K])
    variance = np.tile(np.exp(2 * thetas[:, LOG_SIGMA]), (size, 1))
    variance[0] += model.start[1] ** 2
    weights = 1 / (model.known_variance[:, None] + np.exp(2 * thetas[:, LOG_TAU]))
    crept = np.outer(model.creeps * (model.year - model.mean_year), thetas[:, CREEP])
    seen, late = model.value[:, None] - crept + thetas[:, LEVEL], model.timing[:, None]
    design = np.eye(size)[model.year] * (1 - late) + np.eye(size, k=1)[model.year] * late
    curve, pull = design.T**2 @ weights, design.T @ (weights * seen)
    cross = (design * np.roll(design, 1, axis=1)).T @ weights  # with the year before
    about = np.clip(guess[0, :, None] + guess[1, :, None] * thetas[:, LEVEL], -7, 1)
    gain, offset, curves, pulls, states = np.zeros((5, *about.shape))
    moving = np.ones(len(thetas), bool)
    for _ in range(PASSES):
        share = np.exp(about)
        left = share[:-1] * (1 + r * (1 - share[:-1])) - taken
        base = np.maximum(left, share[1:] / 2)
        gain[1:] = (1 + r * (1 - 2 * share[:-1])) * share[:-1] / base
        offset[0], offset[1:] = model.start[0], np.log(base) + left / base - 1 - gain[1:] * about[:-1]
        curves[-1], pulls[-1] = curve[-1], pull[-1]
        for t in range(size - 1, 0, -1):
            kept, a, o, v, e = 1 / (1 + curves[t] * variance[t]), gain[t], offset[t], variance[t], cross[t]
            pulls[t - 1] = pull[t - 1] + kept * (a * (pulls[t] - curves[t] * o) - e * (o + v * pulls[t]))
            curves[t - 1] = curve[t - 1] + kept * (a * (curves[t] * a + 2 * e) - v * e**2)
        kept = 1 / (1 + curves * variance)
        constant, carried = kept * (offset + variance * pulls), kept * (gain - variance * cross)
        for t in range(size):
            states[t] = constant[t] + carried[t] * states[t - 1]
        moving &= np.abs(states - about).max(axis=0) >= SETTLED
        if not moving.any():
            break
        about = np.where(moving, np.minimum(about + np.clip(states - about, -1, 1), 1), about)

    means, noise = np.full(about.shape, model.start[0]), noises[:, :size].T
    constant = kept * variance * pulls + np.sqrt(kept * variance) * noise
    for t in range(size):
        if t:
            share = np.exp(states[t - 1])
            means[t] = np.log(np.maximum(share * (1 + r * (1 - share)) - taken[t - 1], LAST_FISH))
        states[t] = constant[t] + kept[t] * (means[t] - variance[t] * cross[t] * states[t - 1])
    beyond = np.maximum(model.walls[0] - states, states - model.walls[1]).clip(0)[: model.walled_years]
    supply = thetas[:, LOG_K] + thetas[:, LOG_R] - np.log(2) + model.weights @ states[:-1]
    total += (noise**2 - (states - means) ** 2 / variance + np.log(kept)).sum(axis=0) / 2
    total += (np.log(weights) - weights * (seen - design @ states) ** 2).sum(axis=0) / 2
    total -= WALL * (beyond**2).sum(axis=0) + model.pressure[1] * (supply - model.pressure[0]) ** 2 / 2
    return total - model.tilt[0] * (thetas[:, LEVEL] + thetas[:, LOG_K]), states


def advance(
    model: Model,
    proposal: Proposal,
    moves: Floats,
    random: np.random.Generator,
    thetas: Floats,
    noises: Floats,
    kept_thetas: Floats,
    kept_unknowns: Floats,
) -> Floats:
    """A stand-in for `_kernels._advance`."""

    def judge(thetas: Floats, noises: Floats) -> tuple[Floats, ...]:
        densities, states = weigh(model, proposal.guess, thetas, noises)
        gaps = np.einsum("kij,ckj->cki", proposal.inverse_roots, thetas[:, None, model.free] - proposal.means)
        heights = proposal.log_heights - (gaps**2).sum(axis=2) / 2
        mixed = np.logaddexp.reduce(heights, axis=1)
        return densities - mixed, densities, np.exp(heights - mixed[:, None]), states.T

    now = judge(thetas, noises)
    for draw in range(kept_thetas.shape[1]):
        for held, noise_held in moves:
            shares = now[2] if held else proposal.shares
            each = (shares.cumsum(axis=-1)[..., :-1] < random.random((len(thetas), 1))).sum(axis=1)
            step = np.einsum(
                "cij,cj->ci", proposal.roots[each], random.normal(size=proposal.means[each].shape)
            )
            tried, centre = thetas.copy(), proposal.means[each]
            tried[:, model.free] = (
                centre + held * (thetas[:, model.free] - centre) + np.sqrt(1 - held**2) * step
            )
            tried_noises = noise_held * noises + np.sqrt(1 - noise_held**2) * random.normal(size=noises.shape)
            offered = judge(tried, tried_noises)
            taken = np.log(random.random(len(thetas))) < offered[0] - now[0]
            for old, new in zip((thetas, noises, *now), (tried, tried_noises, *offered), strict=True):
                old[taken] = new[taken]
        kept_thetas[:, draw], kept_unknowns[:, draw] = thetas, 0
        kept_unknowns[:, draw, : len(model.fade)], kept_unknowns[:, draw, -1] = now[3], -thetas[:, LEVEL]
    return now[1]
