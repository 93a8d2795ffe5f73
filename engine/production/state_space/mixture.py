"""The sampler's proposal: a mixture of normal laws, fitted to earlier draws."""

import numpy as np

from engine.compiled import Floats
from engine.production.state_space.layout import Proposal

_ROUNDS = 12
_PSEUDO_DRAWS = 3.0  # for each parameter: how far a component's covariance leans on all the components'
# Wider copies of each component, and of the whole cloud, keep the proposal's tails above the posterior's.
_WIDE_SHARE, _WIDE_SCALE = 0.2, 1.7
_CLOUD_SHARE, _CLOUD_SCALE = 0.06, 2.0


def fit_mixture(points: Floats, components: int, guess: Floats, random: np.random.Generator) -> Proposal:
    """Expectation–maximisation on `points` [draw, parameter]."""
    count, size = points.shape
    centre = points.mean(axis=0)
    cloud = np.linalg.cholesky(np.atleast_2d(np.cov(points.T)) + 1e-8 * np.eye(size))
    white = (points - centre) @ np.linalg.inv(cloud).T
    squares = (white[:, :, None] * white[:, None, :]).reshape(count, -1)
    seeds = white[random.choice(count, components, replace=False)]
    heights = seeds @ white.T - (seeds**2).sum(axis=1)[:, None] / 2
    for _ in range(_ROUNDS if components > 1 else 1):
        parts = np.exp(heights - heights.max(axis=0)) + 1e-12
        parts /= parts.sum(axis=0)
        sizes = parts.sum(axis=1)
        means = parts @ white / sizes[:, None]
        scatter = (parts @ squares).reshape(-1, size, size)
        scatter -= sizes[:, None, None] * means[:, :, None] * means[:, None, :]
        pooled, lean = scatter.sum(axis=0) / count + 1e-6 * np.eye(size), _PSEUDO_DRAWS * size
        covariances = (scatter + lean * pooled) / (sizes + lean)[:, None, None]
        precisions = np.linalg.inv(covariances)
        pulls = np.einsum("kij,kj->ki", precisions, means)
        levels = np.log(sizes) - (np.linalg.slogdet(covariances)[1] + (pulls * means).sum(axis=1)) / 2
        heights = levels[:, None] + pulls @ white.T - precisions.reshape(components, -1) @ squares.T / 2
    shares, means = sizes / count, centre + means @ cloud.T
    roots = cloud @ np.linalg.cholesky(covariances)
    return mixture(
        np.concatenate([(1 - _WIDE_SHARE - _CLOUD_SHARE) * shares, _WIDE_SHARE * shares, [_CLOUD_SHARE]]),
        np.concatenate([means, means, [centre]]),
        np.concatenate([roots, _WIDE_SCALE * roots, [_CLOUD_SCALE * cloud]]),
        guess,
    )


def mixture(shares: Floats, means: Floats, roots: Floats, guess: Floats) -> Proposal:
    log_heights = np.log(shares) - np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)
    return Proposal(shares, log_heights, means, roots, np.linalg.inv(roots).astype(float), guess)
