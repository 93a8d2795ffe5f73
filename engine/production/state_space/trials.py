"""Harvest rules in closed loop: each year's catch is set from that year's imperfect view of each stock.

This is a short-cut management strategy evaluation. The index is simulated, with its error and its creep. The
assessment is not refitted: it starts as wrong about each stock as today's is, and its error fades slowly.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from engine.compiled import Floats, Ints
from engine.messages import Message
from engine.production.observations import Name
from engine.production.settings import require_within
from engine.production.state_space.advice import CHANCE, CHANCE_LIMITS, Future, Stocks, rounded_down
from engine.production.state_space.doubts import RECENT_YEARS
from engine.production.state_space.posterior import Posterior
from engine.production.state_space.rules import (
    FRACTILE,
    INDEX_YEARS,
    MAX_FIRST_RISE,
    STANDARD,
    Benchmarks,
    Kind,
    Knowledge,
    Rule,
)
from engine.production.uncertainty import LEVEL, Band, quantiles

YEARS, YEAR_LIMITS = 20, (10, 30)
COLLAPSE = 0.3  # of B_MSY
RISK, RISK_LIMITS = 0.05, (0.005, 0.5)
ERROR_PERSISTENCE = 0.95  # of the assessment's error, from one year to the next
_DRAWS = 1000
_LEAST_ACCESSIBLE = 0.05  # of K, at B_MSY: a refuge of half the stock would leave an index of 0
_RATES = {kind: np.arange(4, 31) / 20 for kind in Kind} | {Kind.TREND: np.arange(40, 56) / 50}


@dataclass(frozen=True)
class Goals:
    """The least chance of a healthy stock, and the greatest risk of a collapsed one, in the last year."""

    chance: float = CHANCE
    risk: float = RISK

    def __post_init__(self) -> None:
        require_within(Message("The chance"), self.chance, *CHANCE_LIMITS)
        require_within(Message("The risk of collapse"), self.risk, *RISK_LIMITS)


class Performance(NamedTuple):
    rule: Rule
    next_catch: float  # in the first open year, rounded down to three digits
    mean_catch: float  # over the open years and the draws
    risk: float  # that the last year starts under `COLLAPSE`
    healthy: float  # that it is neither overfished nor suffering overfishing
    variation: float  # the mean change in the catch from one year to the next, over the mean catch

    def meets(self, goals: Goals) -> bool:
        return self.healthy >= goals.chance and self.risk <= goals.risk


@dataclass(frozen=True, eq=False)
class Trial:
    """One rule's years. Each array's last axis is the year, and `middle_half` holds the quartiles."""

    performance: Performance
    years: Ints
    biomass_ratio: Band
    middle_half: Floats
    catch: Band


class _Index(NamedTuple):
    """The index that a rule follows."""

    name: Name
    last_values: Floats  # [INDEX_YEARS]
    has_first_year: bool  # its value for the first year to come is among those
    creep: Floats  # [draw], the yearly rise in ln q
    at_msy: Floats  # [draw], its value at B_MSY
    per_share: Floats  # [year, draw], its value over the accessible share of K, with the year's error

    @classmethod
    def of(cls, fit: Posterior, stocks: Stocks, kept: Ints, years: int, random: np.random.Generator) -> Self:
        """`stocks` are the `kept` among the fit's draws."""
        row = _leading_index(fit)
        values = fit.observations.values[row]
        last = values[np.isfinite(values)][-INDEX_YEARS:]
        q, creep = (each[kept] for each in fit.catchability(row))
        today, noise = q * stocks.capacity, fit.errors[row] * random.standard_normal((years, len(kept)))
        return cls(
            fit.observations.names[row],
            np.pad(last, (INDEX_YEARS - len(last), 0), "edge"),
            bool(np.isfinite(values[-1])),
            creep,
            today * np.maximum(stocks.b_msy - stocks.hidden, _LEAST_ACCESSIBLE),
            today * np.exp(np.outer(np.arange(years), creep) + noise),
        )


class Bench:
    """The stocks, and the errors to come, that every rule meets."""

    def __init__(self, fit: Posterior, future: Future, years: int = YEARS) -> None:
        require_within(Message("The years of a rule's trial"), years, *YEAR_LIMITS)
        self._fit, self.future, self.years = fit, future, future.first_year + np.arange(years)
        kept = np.random.default_rng(0).permutation(len(future.stocks.r))[:_DRAWS]
        self._stocks = stocks = Stocks(*(values[kept] for values in future.stocks))
        self._shocks = np.ascontiguousarray(future.shocks(years)[:, kept])
        self._set_years = future.open_year - future.first_year

        random = np.random.default_rng(3)
        self._index = index = _Index.of(fit, stocks, kept, years, random)
        msy = stocks.msy * stocks.capacity
        self.benchmarks = Benchmarks(
            future.msy, index.name, float(np.median(index.at_msy)), float(np.median(msy / index.at_msy))
        )
        interim = [] if future.interim_catch is None else [future.interim_catch]
        self.recent_catch = recent_catch(np.append(fit.observations.catch, interim))

        truths = _in_open_year(future)
        estimates = np.quantile(truths, FRACTILE, axis=1)
        self._today = Knowledge(np.array(self.recent_catch), index.last_values, *estimates)
        errors = _fading_errors(np.log(estimates[:, None] / truths[:, kept]), years, random)
        # The assessment allows for the creep that it expects, and is misled by the rest.
        unforeseen = np.outer(np.arange(years), index.creep - np.median(index.creep))
        self._errors = np.exp(errors + unforeseen[:, None])

    def next_catch(self, rule: Rule) -> float:
        catch = float(rule.catch(self._today, self.benchmarks))
        return rounded_down(min(catch, (1 + MAX_FIRST_RISE) * self.recent_catch))

    def strictest(self, rules: list[Rule]) -> Rule:
        return min(rules, key=self.next_catch)

    @cached_property
    def in_weak_and_strong_years(self) -> tuple["Bench", "Bench"]:
        """With the environment one standard deviation under its mean for good, and one over it."""
        weak, strong = (self.future.given(self.future.interim_catch, level) for level in (-1, 1))
        return Bench(self._fit, weak, len(self.years)), Bench(self._fit, strong, len(self.years))

    @property
    def cautions(self) -> list[Message]:
        closed = Message(
            "Nothing was caught in the last three years, and no rule reopens a fishery. To choose a first "
            "catch, see the chances under a constant catch."
        )
        return [] if self.recent_catch else [closed]

    def trial(self, rule: Rule) -> Trial:
        ratios, catches = self._follow(rule)
        tail = (1 - LEVEL) / 2
        levels = quantiles(ratios.T, (0.5, tail, 1 - tail, 0.25, 0.75))
        performance = self._performance(rule, ratios, catches)
        return Trial(performance, self.years, Band(*levels[:3]), levels[3:], Band.about_median(catches.T))

    def frontier(self, rule: Rule) -> list[Performance]:
        """The rule at each of many rates, from low to high."""
        rules = [replace(rule, rate=float(rate)) for rate in _RATES[rule.kind]]
        return [self._performance(each, *self._follow(each)) for each in rules]

    @cached_property
    def frontiers(self) -> dict[Kind, list[Performance]]:
        """Of each rule, with its standard trigger and largest change."""
        return {kind: self.frontier(rule) for kind, rule in STANDARD.items()}

    def _follow(self, rule: Rule) -> tuple[Floats, Floats]:
        """B/B_MSY as each year starts, and the catch taken: [year, draw]."""
        stocks, (years, draws) = self._stocks, self._shocks.shape
        shares, catches = np.empty((2, years, draws))
        index = np.empty((INDEX_YEARS + years, draws))
        index[:INDEX_YEARS], seen = self._today.index_values[:, None], INDEX_YEARS
        already_set = [self.future.interim_catch] * self._set_years + [self.next_catch(rule)]
        share = foreseen = stocks.share
        msy, allowed = stocks.msy * stocks.capacity, np.zeros(draws)
        for year in range(years):
            if year < len(already_set):
                allowed = np.full(draws, already_set[year])
            else:
                # The year's own good or bad luck is not yet known when its catch is set.
                ratio, errors = foreseen / stocks.b_msy, self._errors[year - self._set_years]
                recent = index[seen - INDEX_YEARS : seen]
                known = Knowledge(allowed, recent, ratio * msy * errors[0], ratio * errors[1])
                allowed = rule.catch(known, self.benchmarks)
            if year or not self._index.has_first_year:
                index[seen], seen = self._index.per_share[year] * (share - stocks.hidden), seen + 1
            shares[year] = share
            left, catches[year] = stocks.fished(share, allowed)
            share, foreseen = stocks.hidden + left * self._shocks[year], stocks.hidden + left
        return shares / stocks.b_msy, catches

    def _performance(self, rule: Rule, ratios: Floats, catches: Floats) -> Performance:
        last, catches = ratios[-1], catches[self._set_years :]
        healthy = (last >= 1) & (catches[-1] <= last * self._stocks.msy * self._stocks.capacity)
        mean = float(catches.mean())
        variation = float(np.abs(np.diff(catches, axis=0)).mean()) / mean if mean else 0.0
        risk = float((last < COLLAPSE).mean())
        return Performance(rule, self.next_catch(rule), mean, risk, float(healthy.mean()), variation)


def tuned(frontier: list[Performance], goals: Goals) -> Performance | None:
    """The rate that gives the most catch within the goals, if any meets them."""
    allowed = [each for each in frontier if each.meets(goals)]
    return max(allowed, key=lambda each: each.mean_catch, default=None)


def recent_catch(catches: Floats) -> float:
    """The mean of the last three, or the last if that is less and not zero."""
    mean = float(catches[-RECENT_YEARS:].mean())
    return min(mean, float(catches[-1]) or mean)


def _leading_index(fit: Posterior) -> int:
    """The row of the index that a rule follows: of those that are up to date, the one that fits best."""
    known = np.isfinite(fit.observations.values)
    ends = np.array([np.flatnonzero(row)[-1] for row in known])
    is_stale = ends < min(ends.max(), len(fit.observations.years) - 1)
    return int(np.lexsort((fit.errors, known.sum(axis=1) < INDEX_YEARS, is_stale))[0])


def _in_open_year(future: Future) -> Floats:
    """[2, draw]: the catch at F_MSY, and B/B_MSY, as the first open year starts."""
    stocks, share = future.stocks, future.stocks.share
    if future.interim_catch is not None:
        share = stocks.hidden + stocks.fished(share, future.interim_catch)[0] * future.shocks(1)[0]
    ratio = share / stocks.b_msy
    return np.array([ratio * stocks.msy * stocks.capacity, ratio])


def _fading_errors(first: Floats, years: int, random: np.random.Generator) -> Floats:
    """[year, estimate, draw] from the first year's [estimate, draw], with their mean and spread kept."""
    mean, errors = first.mean(axis=1, keepdims=True), [first]
    for _ in range(1, years):
        fresh = random.permutation(first - mean, axis=1)  # keeps the two estimates' correlation
        kept = ERROR_PERSISTENCE * (errors[-1] - mean)
        errors.append(mean + kept + np.sqrt(1 - ERROR_PERSISTENCE**2) * fresh)
    return np.array(errors)
