"""A stock's yearly catch, effort and abundance indices."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message
from engine.origins import Origin

MAX_YEARS = 300
MAX_INDICES = 20
MAX_INDEX_VALUES = 2000  # in all the indices together
MAX_VALUE, MIN_VALUE = 1e30, 1e-30


@dataclass(frozen=True, eq=False)
class ProductionSeries:
    """Values for consecutive years, in any units, with NaN for a gap.

    Every year has a catch, but the last may have indices alone: a survey is often in before the landings.
    `notes` say what a reader left out.
    """

    years: Ints
    catch: Floats
    effort: Floats | None = None
    indices: Mapping[str, Floats] = field(default_factory=dict)
    origin: Origin = Origin.USER
    notes: tuple[Message, ...] = ()

    def __post_init__(self) -> None:
        self._check_years()
        if len(self.indices) > MAX_INDICES:
            raise InputError(
                "There are {count} indices, and the limit is {limit}.",
                count=len(self.indices),
                limit=MAX_INDICES,
            )
        object.__setattr__(self, "catch", self._column(Message("catch"), self.catch))
        if self.effort is not None:
            object.__setattr__(self, "effort", self._column(Message("effort"), self.effort))
        indices = {name: self._column(name, values) for name, values in self.indices.items()}
        object.__setattr__(self, "indices", indices)
        if (count := sum(int(np.isfinite(values).sum()) for values in indices.values())) > MAX_INDEX_VALUES:
            raise InputError(
                "The indices hold {count} values, and the limit is {limit}.",
                count=count,
                limit=MAX_INDEX_VALUES,
            )
        if np.isnan(self.catch[:-1]).any():
            raise InputError(
                "The catch is missing in {years}. Give an estimate, or 0 if nothing was caught.",
                years=self.name_years(np.isnan(self.catch[:-1])),
            )
        if not (self.catch > 0).any():
            raise InputError("No year has a catch above zero, so there is nothing to assess.")

    @property
    def fished_years(self) -> int:
        """How many years have a catch."""
        return len(self.years) - int(np.isnan(self.catch[-1]))

    def name_years(self, chosen: Flags) -> str:
        """The first few of the chosen years, for a message."""
        years = self.years[np.flatnonzero(chosen)]
        return ", ".join(map(str, years[:6])) + ("…" if len(years) > 6 else "")

    def _check_years(self) -> None:
        years = np.asarray(self.years, dtype=np.int64)
        if years.ndim != 1 or not len(years) or not np.array_equal(years, self.years):
            raise InputError("The years must be a list of whole numbers.")
        if len(years) > MAX_YEARS:
            raise InputError(
                "There are {count} years, and the limit is {limit}.", count=len(years), limit=MAX_YEARS
            )
        for at in np.flatnonzero(np.diff(years) != 1)[:1]:
            before, after = str(years[at]), str(years[at + 1])
            if years[at + 1] <= years[at]:
                raise InputError(
                    "The years must rise, but {after} follows {before}.", before=before, after=after
                )
            raise InputError(
                "Year {year} is missing: the series jumps from {before} to {after}. The model needs every "
                "year's catch.",
                year=str(years[at] + 1),
                before=before,
                after=after,
            )
        object.__setattr__(self, "years", years)

    def _column(self, name: Message | str, given: Floats) -> Floats:
        values = np.array(given, dtype=float)
        if values.shape != self.years.shape:
            raise InputError("“{name}” must have one value for each year.", name=name)
        if (values < 0).any():
            raise InputError("“{name}” is negative in {years}.", name=name, years=self.name_years(values < 0))
        if (absurd := (values > MAX_VALUE) | ((values > 0) & (values < MIN_VALUE))).any():
            raise InputError(
                "“{name}” is too large or too small to be a measurement in {years}.",
                name=name,
                years=self.name_years(absurd),
            )
        values.flags.writeable = False
        return values
