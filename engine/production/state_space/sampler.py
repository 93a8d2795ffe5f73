"""Drawing from the posterior: a crowd of short chains teaches the proposal, and a few long ones use it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.compiled import Floats
from engine.messages import InputError
from engine.production.state_space import _kernels
from engine.production.state_space.convergence import effective_draws, r_hat
from engine.production.state_space.layout import (
    CENTRE,
    LEVEL,
    LOG_K,
    LOG_R,
    LOG_TAU,
    PRECISION,
    Model,
    Proposal,
)
from engine.production.state_space.mixture import fit_mixture, mixture

CHAINS = 4
# How much of the parameters and of the noise each move keeps: leaps, then ever shorter steps.
MOVES = np.array([[0, 0.9], [0, 0], [0.7, 1], [0.95, 0.7], [0, 1]])
_SCOUTS, _CROWD, _LESSON_DRAWS = 1500, 100, 8
Progress = Callable[[float], None]


class Effort(NamedTuple):
    lessons: int  # rounds of fitting the proposal
    draws: int  # kept from each chain
    effective: float  # the chains run on until each answer is worth this many independent draws
    r_hat: float  # and the chains agree this well
    doublings: int  # but for no more than this


class Draws(NamedTuple):
    thetas: Floats  # [chain, draw, parameter]
    unknowns: Floats  # [chain, draw, unknown], as `layout` describes them

    def pooled(self) -> "Draws":
        """With the chains end to end: [draw, ...]."""
        return Draws(*(values.reshape(-1, values.shape[-1]) for values in self))


FULL = Effort(lessons=5, draws=500, effective=600, r_hat=1.025, doublings=5)


def sample(
    model: Model,
    random: np.random.Generator,
    effort: Effort = FULL,
    near: Draws | None = None,
    progress: Progress = lambda share: None,
) -> Draws:
    """`near` holds draws of a like model to set out from. Otherwise the crowd starts all over the priors."""
    if near is None:
        thetas, guess = _scout(model, random)
        proposal = fit_mixture(thetas[:, model.free], 1, guess, random)
    else:
        thetas = random.choice(near.pooled().thetas, _CROWD, replace=False)
        proposal = _learn(model, near, random)
    noises = random.standard_normal((len(thetas), 2 * len(model.catch) + 1 + len(model.tilt)))
    thinning = 1 + len(model.free) // 8
    for _ in range(effort.lessons):
        draws = _run(model, proposal, random, thetas, noises, _LESSON_DRAWS, thinning)
        proposal = _learn(model, draws, random)
    chosen = random.choice(len(thetas), CHAINS, replace=False)
    thetas, noises = thetas[chosen], noises[chosen]
    for doubling in range(effort.doublings + 1):
        progress(doubling / (effort.doublings + 1))
        if doubling:  # a proposal that changed while draws are kept would bias them, so start afresh
            proposal = _learn(model, draws, random)
        draws = _run(model, proposal, random, thetas, noises, effort.draws, thinning << doubling)
        if is_settled(model, draws, effort):
            break
    return draws


def is_settled(model: Model, draws: Draws, effort: Effort) -> bool:
    answers, parameters = _answers(model, draws), draws.thetas[..., model.free].transpose(2, 0, 1)
    is_enough = min(map(effective_draws, answers)) >= effort.effective
    return is_enough and max(map(r_hat, [*answers, *parameters])) <= effort.r_hat


def _answers(model: Model, draws: Draws) -> list[Floats]:
    """Close to the logarithms of MSY and of the last year's B/B_MSY and F/F_MSY, but for sign and scale."""
    state = draws.unknowns[..., len(model.catch) - 1]
    msy = draws.thetas[..., LOG_R] + draws.thetas[..., LOG_K]
    return [msy, state, msy + state]


def _run(
    model: Model,
    proposal: Proposal,
    random: np.random.Generator,
    thetas: Floats,
    noises: Floats,
    count: int,
    thinning: int,
) -> Draws:
    draws = Draws(*(np.empty((len(thetas), count, values.shape[1])) for values in (thetas, noises)))
    _kernels._advance(model, proposal, np.tile(MOVES, (thinning, 1)), random, thetas, noises, *draws)
    return draws


def _learn(model: Model, draws: Draws, random: np.random.Generator) -> Proposal:
    thetas, unknowns = draws.pooled()
    states = unknowns[:, : len(model.catch) + 1]
    level = thetas[:, LEVEL] - thetas[:, LEVEL].mean()
    change = level @ states / (level @ level + 1e-9)
    guess = np.array([states.mean(axis=0) - change * thetas[:, LEVEL].mean(), change])
    return fit_mixture(thetas[:, model.free], max(1, 32 // len(model.free)), guess, random)


def _scout(model: Model, random: np.random.Generator) -> tuple[Floats, Floats]:
    """The likeliest of many parameter vectors from about the priors, and a first guess of the states."""
    precision = model.priors[:, PRECISION]
    centre = np.where(precision > 0, model.priors[:, CENTRE], np.log(0.1))
    spread = 1 / np.sqrt(np.where(precision > 0, precision, 4.0))
    if not precision[LOG_K]:  # an MSY near the largest catches
        centre[LOG_K], spread[LOG_K] = (
            np.log(3) - (centre if LOG_R in model.free else model.fixed)[LOG_R],
            1.0,
        )
    centre[LEVEL], spread[LEVEL] = model.start[0] - 0.7, 0.7
    for series in range(len(model.tilt)):
        changes = np.diff(model.value[model.series == series])
        centre[LOG_TAU + series], spread[LOG_TAU + series] = np.log(0.05 + np.std(changes) / np.sqrt(2)), 0.3
    thetas = np.tile(model.fixed, (_SCOUTS, 1))
    used = model.free[-1] + 1  # so that parameters which a model lacks do not change its random numbers
    thetas[:, model.free] = random.normal(centre[:used], spread[:used], (_SCOUTS, used))[:, model.free]
    years, first = np.arange(len(model.catch) + 1), model.series == 0
    guess = np.array([np.interp(years, model.year[first], model.value[first]), np.ones(len(years))])
    any_proposal = mixture(np.ones(1), np.zeros((1, len(model.free))), np.eye(len(model.free))[None], guess)
    noises, nothing = np.zeros((_SCOUTS, 2 * len(years) - 1 + len(model.tilt))), np.empty((_SCOUTS, 0, 0))
    densities = _kernels._advance(model, any_proposal, MOVES, random, thetas, noises, nothing, nothing)
    best = np.argsort(-densities)[:_CROWD]
    if not np.isfinite(densities[best]).all():
        raise InputError(
            "The model cannot be computed for this series. Look for a value of the wrong magnitude."
        )
    return thetas[best], guess
