"""A change from the baseline: as a percentage where that means something, and otherwise as an amount."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.compiled import Floats
from engine.fleet.results.ensemble import band
from layouts.language import number, percent, tr
from layouts.panels import Tone

NOTICEABLE = 0.005  # of the larger of the two values
_NIL = 1e-9  # in the engine's units: what is left of a closed gear or a vanished stock
GREATEST_SHARE = 10  # a percentage beyond this tells only that the baseline is next to nothing
_HUGE = 1e9
_FINE = 0.1  # a share under this gets a decimal


def shares(before: ArrayLike, after: ArrayLike) -> Floats:
    """The change over the baseline. NaN where that is nil, next to nil or a loss, unless nothing changes."""
    before, amount = np.asarray(before, dtype=float), np.subtract(after, before)
    usable = (before > _NIL) & (np.abs(amount) <= GREATEST_SHARE * before)
    unchanged = np.abs(amount) <= 1e-12 * np.abs(before) + _NIL
    return np.divide(amount, before, out=np.where(unchanged, 0.0, np.nan), where=usable)


def ranked_shares(before: Floats, after: Floats) -> Floats:
    """Like `shares`, with a huge value in place of NaN, so that a stray few leave a band alone."""
    found = shares(before, after)
    return np.where(np.isnan(found), np.sign(after - before) * _HUGE, found)


def relative(before: ArrayLike, after: ArrayLike) -> Floats:
    """The change over the larger of the two values. It has the change's sign, whatever the baseline."""
    larger = np.maximum(np.abs(before), np.abs(after))
    return np.asarray(np.subtract(after, before) / np.maximum(larger, _NIL / NOTICEABLE))


@dataclass(frozen=True)
class Change:
    """In the model on screen, and in each plausible model: [member]."""

    before: float
    after: float
    members_before: Floats = field(default_factory=lambda: np.empty(0))
    members_after: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def amount(self) -> float:
        return self.after - self.before

    @cached_property
    def share(self) -> float | None:
        """As `shares`, without the cost of arrays."""
        if self.before > _NIL and abs(self.amount) <= GREATEST_SHARE * self.before:
            return self.amount / self.before
        return 0.0 if abs(self.amount) <= 1e-12 * abs(self.before) + _NIL else None

    @cached_property
    def size(self) -> float:
        """From -2 to 2, whatever the baseline."""
        return self.amount / max(abs(self.before), abs(self.after), _NIL / NOTICEABLE)

    @cached_property
    def share_range(self) -> tuple[float, float] | None:
        """None if the model on screen, or an end of the range, cannot be put as a share."""
        if self.share is None:
            return None
        ends = _span(self.share, ranked_shares(self.members_before, self.members_after))
        return ends if max(map(abs, ends)) <= GREATEST_SHARE else None

    @property
    def amount_range(self) -> tuple[float, float]:
        return _span(self.amount, self.members_after - self.members_before)

    @cached_property
    def after_range(self) -> tuple[float, float]:
        return _span(self.after, self.members_after)

    @cached_property
    def size_range(self) -> tuple[float, float]:
        if not len(self.members_before):
            return self.size, self.size
        return _span(self.size, relative(self.members_before, self.members_after))

    @property
    def sign(self) -> int:
        """1 or -1 for a noticeable change whose direction holds over the whole range, and otherwise 0."""
        low, high = self.size_range
        return 1 if low >= NOTICEABLE else -1 if high <= -NOTICEABLE else 0

    @property
    def tone(self) -> Tone:
        """A loss that shrinks is no gain."""
        return "loss" if self.sign < 0 else "gain" if self.sign > 0 and self.after > _NIL else ""

    @property
    def is_nil(self) -> bool:
        """Whether nothing is left under the scenario."""
        return max(map(abs, self.after_range)) <= _NIL

    def figure(self, unit: str, scale: float) -> str:
        """In the model on screen."""
        if self.share is None:
            return f"{number(self.amount / scale, signed=True)} {unit}"
        return percent(self.share, 1 if abs(self.share) < _FINE else 0, signed=True)

    def range_in_words(self, unit: str, scale: float) -> str:
        if self.share_range:
            return _between(*(percent(end, signed=True) for end in self.share_range))
        amounts = _between(*(number(end / scale, 2, signed=True) for end in self.amount_range))
        return f"{amounts} {unit}"


def _span(central: float, members: Floats) -> tuple[float, float]:
    """The members' band, stretched to hold the model on screen so that no figure falls outside its range."""
    if not len(members):
        return central, central
    low, _, high = band(members)
    return min(float(low), central), max(float(high), central)


def _between(low: str, high: str) -> str:
    return low if low == high else tr("{low} to {high}", low=low, high=high)
