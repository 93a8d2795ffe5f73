"""Whether chains agree, and how many independent draws they are worth.

Vehtari, Gelman, Simpson, Carpenter & Bürkner (2021), Bayesian Analysis 16: split chains, and ranks turned
into normal scores.
"""

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ndtri

from engine.compiled import Floats


def r_hat(draws: Floats) -> float:
    """Of `draws` [chain, draw]: 1 if the chains agree, in the centre and in the tails."""
    return max(_spread_ratio(_scores(values)) for values in (draws, np.abs(draws - np.median(draws))))


def effective_draws(draws: Floats) -> float:
    """Of `draws` [chain, draw]: the bulk effective sample size, by Geyer's initial monotone sequence."""
    scores = _scores(draws)
    length = scores.shape[1]
    padded = next_fast_len(2 * length)
    spectrum = rfft(scores - scores.mean(axis=1, keepdims=True), padded)
    covariance = irfft(np.abs(spectrum) ** 2, padded)[:, :length].mean(axis=0) / (length - 1)
    within, total = _variances(scores)
    if not within > 0:  # a constant, such as the fishing rate of a closed fishery, is known exactly
        return float(len(draws) if total else draws.size)
    correlation = 1 - (within - covariance) / total
    pairs = np.minimum.accumulate(correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1))
    return float(scores.size / max(2 * pairs[pairs > 0].sum() - 1, 1))


def _scores(draws: Floats) -> Floats:
    halves = draws[:, : draws.shape[1] // 2 * 2].reshape(2 * len(draws), -1)
    _, place, ties = np.unique(halves, return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return ndtri((ranks - 0.375) / (halves.size + 0.25))[place].reshape(halves.shape)


def _variances(scores: Floats) -> tuple[float, float]:
    """Within a chain, and over them all."""
    within, length = float(scores.var(axis=1, ddof=1).mean()), scores.shape[1]
    return within, within * (length - 1) / length + float(scores.mean(axis=1).var(ddof=1))


def _spread_ratio(scores: Floats) -> float:
    within, total = _variances(scores)
    return float(np.sqrt(total / within)) if within > 0 else np.inf if total else 1.0
