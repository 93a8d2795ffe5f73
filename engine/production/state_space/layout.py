"""The arrays that the sampler's kernels work on, and what each place in them means.

The state of a year is the logarithm of the accessible share of K at its start. The unknowns of a draw, and
the standard normal noise that stands for them, are laid end to end: [year + 1] states, [year] standardised
errors of the catches, and [series] catchabilities, as ln(q·K).
"""

from typing import NamedTuple

from engine.compiled import Floats, Ints

# A parameter vector. The level is the mean state over the years of the first index: minus its ln(q·K). Each
# index's extra error follows from LOG_TAU on.
LOG_R, LOG_K, LEVEL, LOG_SIGMA, LOG_M, LOGIT_ALPHA, LOG_TAU = range(7)
# Its last two places: the yearly rise in a catch rate's ln q, and the rise in next year's state when the
# environment is one standard deviation above its mean.
CREEP, EFFECT = -2, -1
# The columns of the priors: ln density = −precision·(v − centre)²/2 + slope·v − rate·exp(−2v), less a wall
# above the ceiling. This holds normal and lognormal laws, and inverse gamma laws of a variance.
CENTRE, PRECISION, SLOPE, RATE, CEILING = range(5)

LAST_FISH = 0.001  # the share of K that no catch can take


class Model(NamedTuple):
    """Catches are over the largest, and each index is over its geometric mean."""

    catch: Floats  # [year]
    catch_error: Floats  # [year], of the logarithm
    environment: Floats  # [year], in standard deviations about its mean; 0 where there is none
    fade: Floats  # [year + 1] what multiplies α
    year: Ints  # this and the next four are [observation]
    series: Ints
    timing: Floats
    value: Floats  # a logarithm
    known_variance: Floats
    tilt: Floats  # [series]: 1 where the prior is flat in q and not in its logarithm
    creeps: Floats  # [series]: 1 where catchability creeps
    mean_year: Floats  # [series]: the year whose catchability is the unknown one
    priors: Floats  # [parameter, column]
    fixed: Floats  # [parameter], for those that are not free
    free: Ints
    # If the first index is in true biomass, the logarithm of its geometric mean over the largest catch: K
    # then follows from the level. Otherwise NaN.
    true_level: float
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
