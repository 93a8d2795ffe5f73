"""The dynamics, their likelihood and its minimiser, compiled together: an assessment is 500 small fits.

Biomass is a share of K here, so a kernel never sees the user's units.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled import Flags, Floats, kernel

BY_CATCH, BY_EFFORT, AT_EQUILIBRIUM = range(3)
# A parameter vector. The rate is the greatest production over K: unlike r, it stays put as the shape moves.
LOG_K, LOG_RATE, LOG_START, LOG_M, ALPHA, LOG_Q = range(6)
LOG_MSY, NOTHING = 6, -1  # besides a parameter, what a profile may pin
# The rows of a path: biomass as a year starts, the accessible biomass that indices follow and its logarithm,
# catch, and fishing mortality.
BIOMASS, SEEN, LOG_SEEN, CATCH, MORTALITY = range(5)

_LAST_FISH = 1e-5  # the share of K that no catch can take, which keeps logarithms finite
_SHORTFALL_WEIGHT = 100.0
_PIN_WEIGHT = 300.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


class Setup(NamedTuple):
    driver: int
    drive: Floats  # [year] catch or effort
    fade: Floats  # [year + 1] what multiplies α
    # [series, year + 1], NaN for gaps: log indices, after catch (CPUE at equilibrium) if effort drives
    observed: Floats
    timing: Floats  # like `observed`: the share of the year that has passed, or NaN for the driver's own
    precision: Floats  # like `observed`: each value's over its series' geometric mean, as 1/sd
    least_variance: Floats  # [series]
    lower: Floats  # a parameter whose bounds are equal is fixed
    upper: Floats


@kernel()
def _box_cox(log_value: float, power: float) -> float:
    """(x^p − 1)/p from ln x, through p = 0."""
    return log_value if power == 0 else math.expm1(power * log_value) / power


@kernel()
def _share_from(depletion: float, power: float) -> float:
    """b from w = (b^−p − 1)/p."""
    if power == 0:
        return math.exp(-depletion)
    return math.exp(-math.log1p(power * depletion) / power) if power * depletion > -1 else 0.0


@kernel()
def _pella_year(share: float, r: float, power: float, mortality: float) -> tuple[float, float]:
    """Final and mean biomass under eq. 1, which is linear in w: dw/dt = F − (r − p·F)·w."""
    start, decay = _box_cox(-math.log(share), power), r - power * mortality
    speed = mortality - decay * start
    # The mean of this exact solution has no elementary form, so it is summed at Gauss–Legendre nodes.
    panels = 1 + int(min((r + mortality) / 2, 15))
    mean = 0.0
    for panel in range(panels):
        for node in range(len(_NODES)):
            time = (panel + (_NODES[node] + 1) / 2) / panels
            mean += _WEIGHTS[node] * _share_from(start + speed * _box_cox(time, -decay), power)
    return _share_from(start + speed * _box_cox(1.0, -decay), power), mean / (2 * panels)


@kernel()
def _refuge_balance(r: float, alpha: float, mortality: float) -> tuple[float, float]:
    """The biomass at which eq. 2 rests, and the rate at which it returns there."""
    surplus = r - mortality
    rate = math.sqrt(surplus * surplus + 4 * r * mortality * alpha)
    return (surplus + rate) / (2 * r), rate


@kernel()
def _refuge_year(share: float, r: float, alpha: float, mortality: float) -> tuple[float, float, float]:
    """Final, mean and mean accessible biomass under eq. 2, in closed form."""
    span, hidden = 1.0, 0.0
    if share < alpha:  # nothing is caught until the stock outgrows its refuge
        wait = min(math.log(alpha * (1 - share) / (share * (1 - alpha))) / r, 1.0)
        growth = share * math.expm1(r * wait)
        span, hidden, share = 1 - wait, math.log1p(growth) / r, (share + growth) / (1 + growth)
    rest, rate = _refuge_balance(r, alpha, mortality)
    bend = r * (share - rest) * _box_cox(span, -rate)
    fished = rest * span + math.log1p(bend) / r
    return rest + (share - rest) * math.exp(-rate * span) / (1 + bend), hidden + fished, fished - alpha * span


@kernel()
def _peak_share(m: float) -> float:
    """Where production is greatest: m^(−1/(m − 1))."""
    return _share_from(1.0, m - 1)


@kernel()
def _follow(theta: Floats, driver: int, drive: Floats, fade: Floats, path: Floats) -> float:
    """Fill `path` [row, year + 1], and return the catch that the stock could not supply."""
    capacity, share, m = math.exp(theta[LOG_K]), math.exp(theta[LOG_START]), math.exp(theta[LOG_M])
    r, q = math.exp(theta[LOG_RATE]) * m / _peak_share(m), math.exp(theta[LOG_Q])
    logistic = abs(m - 2) < 1e-12
    shortfall = 0.0
    for year in range(len(drive)):
        alpha = theta[ALPHA] * fade[year]
        if driver == BY_CATCH:
            grown = share + r * share * (1 - share if logistic else -_box_cox(math.log(share), m - 1))
            taken = min(drive[year] / capacity, max(grown - alpha - _LAST_FISH, 0.0))
            shortfall += (drive[year] / capacity - taken) * capacity
            following, mean, seen = max(grown - taken, _LAST_FISH), share, share - alpha
        else:
            mortality = q * drive[year]
            if driver == AT_EQUILIBRIUM:
                share = (
                    _refuge_balance(r, alpha, mortality)[0] if logistic else _share_from(mortality / r, 1 - m)
                )
                following, mean, seen = share, share, share - alpha
            elif logistic:
                following, mean, seen = _refuge_year(share, r, alpha, mortality)
            else:
                following, mean = _pella_year(share, r, m - 1, mortality)
                seen = mean
            taken = mortality * seen
        path[BIOMASS, year], path[SEEN, year], path[CATCH, year] = share, seen, taken * capacity
        path[MORTALITY, year] = taken / mean if mean > 0 else q * drive[year]
        share = max(following, 1e-9)
    path[BIOMASS, -1], path[SEEN, -1] = share, share - theta[ALPHA] * fade[-1]
    path[CATCH, -1] = path[MORTALITY, -1] = np.nan
    for year in range(len(fade)):
        path[LOG_SEEN, year] = math.log(max(path[SEEN, year], _LAST_FISH))
    return shortfall


@kernel()
def _follow_each(thetas: Floats, driver: int, drives: Floats, fade: Floats) -> tuple[Floats, Floats]:
    """Paths [vector, row, year + 1] and shortfalls [vector]. `drives` is [1 or vector, year]."""
    paths, shortfalls = np.empty((len(thetas), 5, len(fade))), np.empty(len(thetas))
    for each in range(len(thetas)):
        shortfalls[each] = _follow(thetas[each], driver, drives[each % len(drives)], fade, paths[each])
    return paths, shortfalls


@kernel()
def _log_seen(theta: Floats, fade: Floats, path: Floats, year: int, late: float) -> float:
    """The logarithm of the accessible biomass, on a line from one year's start to the next."""
    opening = math.log(max(path[BIOMASS, year] - theta[ALPHA] * fade[year], _LAST_FISH))
    if late == 0:
        return opening
    closing = math.log(max(path[BIOMASS, year + 1] - theta[ALPHA] * fade[year + 1], _LAST_FISH))
    return opening + late * (closing - opening)


@kernel()
def _pinned_value(theta: Floats, pinned: int, fade: float) -> float:
    if pinned != LOG_MSY:
        return theta[pinned]
    reachable = max(theta[ALPHA] * fade, 0.5)  # a refuge above K/2 keeps the peak out of reach
    return theta[LOG_K] + theta[LOG_RATE] + math.log(4 * reachable * (1 - reachable))


@kernel()
def _misfit(
    theta: Floats, setup: Setup, pinned: int, pin: float, path: Floats, residuals: Floats, weights: Floats
) -> float:
    """The negative log-likelihood, less a constant, at each series' best catchability and variance.

    Fills `residuals` and `weights`: one an observation, then the shortfall and the pin.
    """
    shortfall = _follow(theta, setup.driver, setup.drive, setup.fade, path)
    total, end = 0.0, 0
    for series in range(len(setup.observed)):
        is_index = series > 0 or setup.driver == BY_CATCH
        start, level, weight = end, 0.0, 0.0
        for year in range(setup.observed.shape[1]):
            if math.isnan(setup.observed[series, year]):
                continue
            if is_index:
                late = setup.timing[series, year]
                expected = (
                    path[LOG_SEEN, year]
                    if math.isnan(late)
                    else _log_seen(theta, setup.fade, path, year, late)
                )
            elif setup.driver == BY_EFFORT:
                expected = path[CATCH, year]
            else:
                expected = math.exp(theta[LOG_K] + theta[LOG_Q]) * path[SEEN, year]
            residuals[end] = setup.observed[series, year] - expected
            weights[end] = setup.precision[series, year]
            level += residuals[end] * weights[end] ** 2
            weight += weights[end] ** 2
            end += 1
        if end == start:
            continue
        squares = 0.0
        for row in range(start, end):
            residuals[row] = (residuals[row] - (level / weight if is_index else 0.0)) * weights[row]
            squares += residuals[row] ** 2
        variance = max(squares / (end - start), setup.least_variance[series])
        for row in range(start, end):
            weights[row] = 1 / variance
        total += ((end - start) * math.log(variance) + squares / variance) / 2
    residuals[-2] = _SHORTFALL_WEIGHT * shortfall
    residuals[-1] = (
        0.0 if pinned == NOTHING else _PIN_WEIGHT * (_pinned_value(theta, pinned, setup.fade[-1]) - pin)
    )
    return total + (residuals[-2] ** 2 + residuals[-1] ** 2) / 2


@kernel()
def _damped_step(hessian: Floats, gradient: Floats, moving: Flags, damping: float, step: Floats) -> float:
    """Solve (H + damping·I)·step = −gradient over the moving parameters; return the gain that it promises."""
    size = len(step)
    matrix = hessian.copy()
    for i in range(size):
        matrix[i, i] += damping + 1e-14 * matrix[i, i]
        step[i] = -gradient[i] if moving[i] else 0.0
    for i in range(size):
        for j in range(i + 1, size):
            if moving[i] and moving[j]:
                factor = matrix[j, i] / matrix[i, i]
                step[j] -= factor * step[i]
                for k in range(i, size):
                    matrix[j, k] -= factor * matrix[i, k]
    gain = 0.0
    for i in range(size - 1, -1, -1):
        if moving[i]:
            for j in range(i + 1, size):
                step[i] -= matrix[i, j] * step[j]
            step[i] /= matrix[i, i]
            gain += step[i] * (damping * step[i] - gradient[i]) / 2
    return gain


@kernel()
def _descend(
    start: Floats, setup: Setup, pinned: int, pin: float, tolerance: float, iterations: int
) -> tuple[Floats, float, bool]:
    """Levenberg–Marquardt within bounds: the parameters, their misfit less the pin's, and convergence.

    Converged means that a full Gauss–Newton step promises next to nothing, not merely that progress stopped.
    """
    size, rows = len(start), 2
    for value in setup.observed.flat:
        rows += not math.isnan(value)
    theta, trial, step, gradient = start.copy(), start.copy(), np.zeros(size), np.zeros(size)
    hessian, slopes, path = np.zeros((size, size)), np.zeros((size, rows)), np.zeros((5, len(setup.fade)))
    residuals, weights, tried, tried_weights = np.zeros(rows), np.ones(rows), np.zeros(rows), np.ones(rows)
    moving = np.zeros(size, np.bool_)
    misfit = _misfit(theta, setup, pinned, pin, path, residuals, weights)
    damping, promised = 1.0, np.inf
    for _ in range(iterations):
        for i in range(size):
            moving[i] = setup.lower[i] < setup.upper[i]
            if not moving[i]:
                continue
            kept = theta[i]
            theta[i] += 1e-8
            _misfit(theta, setup, pinned, pin, path, tried, tried_weights)
            theta[i], gradient[i] = kept, 0.0
            for row in range(rows):
                slopes[i, row] = (tried[row] - residuals[row]) / 1e-8
                gradient[i] += weights[row] * slopes[i, row] * residuals[row]
            for j in range(i + 1):
                product = 0.0
                for row in range(rows):
                    product += weights[row] * slopes[i, row] * slopes[j, row]
                hessian[i, j] = hessian[j, i] = product
            moving[i] = kept > setup.lower[i] if gradient[i] > 0 else kept < setup.upper[i]
        promised = _damped_step(hessian, gradient, moving, 1e-3, step)
        if not promised > tolerance:
            break
        improved = False
        while not improved and damping < 1e12:
            expected = _damped_step(hessian, gradient, moving, damping, step)
            for i in range(size):
                trial[i] = min(max(theta[i] + step[i], setup.lower[i]), setup.upper[i])
            outcome = _misfit(trial, setup, pinned, pin, path, tried, tried_weights)
            improved = outcome < misfit
            if improved:
                damping *= max(0.2, 1 - (2 * (misfit - outcome) / expected - 1) ** 3)
                theta, trial, misfit = trial, theta, outcome
                residuals, tried, weights, tried_weights = tried, residuals, tried_weights, weights
            else:
                damping = max(4 * damping, 1e-6)
        if not improved:
            break
    return theta, misfit - residuals[-1] ** 2 / 2, promised < max(tolerance, 1e-3)
