"""All the sampling that an assessment needs: the full fit, and the refits without the last years."""

from typing import NamedTuple

import numpy as np

from engine.compiled import Floats, Ints
from engine.messages import Message
from engine.production.problem import SPARE_POINTS
from engine.production.retrospective import cuts_among
from engine.production.settings import require_within
from engine.production.state_space.layout import Model
from engine.production.state_space.model import before
from engine.production.state_space.posterior import Paths, expected_logs
from engine.production.state_space.sampler import FULL, Draws, Effort, Progress, is_settled, sample
from engine.production.uncertainty import Band

MAX_SEED = 10**9
QUICK_SIZE = 300  # years, times one more than the number of indices
_PEEL = Effort(lessons=2, draws=150, effective=200, r_hat=1.1, doublings=3)  # only medians are wanted
_FULL_FIT_SHARE = 0.4  # of the time


class Run(NamedTuple):
    """Plain arrays, so that it can be stored. The last three are those of `Retrospective.of`."""

    thetas: Floats
    unknowns: Floats
    cuts: Ints
    peeled_ratios: Floats
    predictions: Floats


def run_chains(model: Model, seed: int = 0, progress: Progress = lambda share: None) -> Run:
    """The same model and seed always give the same result."""
    require_within(Message("The seed"), seed, 0, MAX_SEED)
    random = np.random.default_rng(seed)
    draws = sample(model, random, progress=lambda share: progress(_FULL_FIT_SHARE * share))
    return _with_peels(model, draws, random, progress)


def run_if_quick(model: Model, seed: int = 0) -> Run | None:
    """What `run_chains` gives, if that takes no more than a second or two."""
    if len(model.catch) * (1 + len(model.tilt)) > QUICK_SIZE:
        return None
    random = np.random.default_rng(seed)
    draws = sample(model, random, FULL._replace(doublings=2))
    return _with_peels(model, draws, random, lambda share: None) if is_settled(model, draws, FULL) else None


def _with_peels(model: Model, draws: Draws, random: np.random.Generator, progress: Progress) -> Run:
    near, years = draws, len(model.catch)
    timing = np.zeros((len(model.tilt), years + 1))
    timing[model.series, model.year] = model.timing
    cuts, ratios, predictions = cuts_among(model.year, years), [], []
    for done, known in enumerate(cuts):
        progress(_FULL_FIT_SHARE + (1 - _FULL_FIT_SHARE) * done / len(cuts))
        earlier = before(model, known)
        if 0 not in earlier.series or len(earlier.year) < 3 + len(set(earlier.series)) + SPARE_POINTS:
            break
        near = sample(earlier, random, _PEEL, near)
        paths = Paths.of(earlier, near)
        ratios.append(Band.about_median(paths.shares / paths.b_msy).value[:-1])
        predictions.append(expected_logs(earlier, near, timing)[:, known])
    return Run(*draws, cuts[: len(ratios)], np.array(ratios), np.array(predictions))
