"""Exponentials and logarithms in all lanes at once. A library call would take the lanes one at a time."""

import math

from engine.fleet.kernel.lanes import (
    ROUNDER,
    Lanes,
    exponent_of,
    inlined,
    larger,
    power_of_two,
    some,
    where,
)


@inlined
def exp(x: Lanes) -> Lanes:
    """exp(x) for x ≤ 700, as 2ⁿ times a series, with no library call. It is 0 below −709."""
    x = larger(x, -709.0)
    biased = x * (1 / math.log(2)) + ROUNDER
    rest = x - (biased - ROUNDER) * math.log(2)
    y = rest * rest
    even = 1 + y * (
        1 / 2 + y * (1 / 24 + y * (1 / 720 + y * (1 / 40320 + y * (1 / 3628800 + y * (1 / 479001600)))))
    )
    odd = 1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880 + y * (1 / 39916800)))))
    return (even + rest * odd) * power_of_two(biased)


@inlined
def log(x: Lanes) -> Lanes:
    """log(x) for x from 10⁻³⁰⁰ to 10³⁰⁰: n·log 2, and a series for x / 2ⁿ that is exact to 15 digits."""
    power = exponent_of(x * math.sqrt(2))
    rest = x * power_of_two(ROUNDER - power)
    s = (rest - 1) / (rest + 1)
    y = s * s
    z = y * y
    even = 1 + z * (1 / 5 + z * (1 / 9 + z * (1 / 13 + z * (1 / 17))))
    odd = 1 / 3 + z * (1 / 7 + z * (1 / 11 + z * (1 / 15 + z * (1 / 19))))
    return power * math.log(2) + 2 * s * (even + y * odd)


@inlined
def log1p(x: Lanes) -> Lanes:
    """log(1 + x); within 1/20 of zero by a series that is exact to 15 digits."""
    s = x / (2 + x)
    y = s * s
    series = 2 * s * (1 + y * (1 / 3 + y * (1 / 5 + y * (1 / 7 + y * (1 / 9)))))
    large = abs(x) > 1 / 20
    return where(large, log(larger(1 + x, 1e-300)), series) if some(large) else series


@inlined
def fading(x: Lanes) -> Lanes:
    """(1 − exp(−x)) / x for x ≥ 0; up to 1/8 by a series that is exact to 15 digits."""
    y = x * x
    even = 1 + y * (1 / 6 + y * (1 / 120 + y * (1 / 5040 + y * (1 / 362880))))
    odd = 1 / 2 + y * (1 / 24 + y * (1 / 720 + y * (1 / 40320 + y * (1 / 3628800))))
    large = x > 1 / 8
    return where(large, (1 - exp(-x)) / x, even - x * odd) if some(large) else even - x * odd
