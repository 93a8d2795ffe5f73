"""A stock's yearly catch, effort and abundance indices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.compiled import Flags, Floats, Ints
from engine.messages import InputError, Message
from engine.origins import Origin

MAX_YEARS = 300
MAX_INDICES = 20
MAX_INDEX_VALUES = 2000  # in all the indices together
MAX_VALUE, MIN_VALUE = 1e30, 1e-30
MAX_LOG_ERROR = 3.0
MAX_MISSING_CATCH_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class ProductionSeries:
    """Values for consecutive years, in any units, with NaN for a gap.

    The first year has a catch. The last may have indices alone: a survey is often in before the landings.
    A catch that is missing between two others is estimated.

    notes: what a reader left out.
    log_errors: by index, the standard error of each value's logarithm; sqrt(ln(1 + CV²)) from a CV.
    timing: by index, the share of the year that had passed at each value: 0 on 1 January, and
        (month − 0.5)/12 in the middle of a month.
    catch_log_errors: the standard error of each catch's logarithm.
    Each of these three is [year], or one number for all years, with NaN where it is not known.
    commercial: by index, whether it is a fishery's catch rate or a survey, where that is known.
    environment: a driver of good and bad years, such as the wind, [year]. It may be negative.
    """

    years: Ints
    catch: Floats
    effort: Floats | None = None
    indices: Mapping[str, Floats] = field(default_factory=dict)
    origin: Origin = Origin.USER
    notes: tuple[Message, ...] = ()
    log_errors: Mapping[str, Floats] = field(default_factory=dict)
    timing: Mapping[str, Floats] = field(default_factory=dict)
    catch_log_errors: Floats | None = None
    commercial: Mapping[str, bool] = field(default_factory=dict)
    environment: Floats | None = None
    environment_name: str = ""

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
        self._check_catch()
        self.require_indices([*self.log_errors, *self.timing])
        errors = {name: self._errors(name, values) for name, values in self.log_errors.items()}
        object.__setattr__(self, "log_errors", errors)
        timing = {name: self._timing(name, values) for name, values in self.timing.items()}
        object.__setattr__(self, "timing", timing)
        if self.catch_log_errors is not None:
            object.__setattr__(
                self, "catch_log_errors", self._errors(Message("catch"), self.catch_log_errors)
            )
        if self.environment is not None:
            object.__setattr__(self, "environment", self._yearly(self.environment_name, self.environment))

    @property
    def fished_years(self) -> int:
        """How many years there are up to the last catch."""
        return len(self.years) - int(np.isnan(self.catch[-1]))

    def name_years(self, chosen: Flags) -> str:
        """The first few of the chosen years, for a message."""
        years = self.years[np.flatnonzero(chosen)]
        return ", ".join(map(str, years[:6])) + ("…" if len(years) > 6 else "")

    def require_indices(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.indices:
                raise InputError(
                    "There is no index named “{name}”. The series has: {names}.",
                    name=name,
                    names=", ".join(self.indices) or Message("none"),
                )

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

    def _check_catch(self) -> None:
        missing = np.isnan(self.catch[: self.fished_years])
        if not (self.catch > 0).any():
            raise InputError("No year has a catch above zero, so there is nothing to assess.")
        if missing[0] or missing[-1] or missing.mean() > MAX_MISSING_CATCH_SHARE:
            raise InputError(
                "The catch is missing in {years}. Give an estimate, or 0 if nothing was caught.",
                years=self.name_years(missing),
            )

    def _errors(self, name: Message | str, given: Floats) -> Floats:
        values = self._yearly(name, given)
        if (wrong := (values < 0) | (values > MAX_LOG_ERROR)).any():
            raise InputError(
                "The standard error of the logarithm of “{name}” is not between 0 and {limit:g} in {years}. "
                "Write a CV of 20 % as 0.2.",
                name=name,
                limit=MAX_LOG_ERROR,
                years=self.name_years(wrong),
            )
        return values

    def _timing(self, name: str, given: Floats) -> Floats:
        values = self._yearly(name, given)
        if (wrong := (values < 0) | (values > 1)).any():
            raise InputError(
                "The date of “{name}” is outside the year in {years}.",
                name=name,
                years=self.name_years(wrong),
            )
        return values

    def _yearly(self, name: Message | str, given: Floats) -> Floats:
        values = np.array(given, dtype=float) if np.ndim(given) else np.full(len(self.years), given, float)
        if values.shape != self.years.shape:
            raise InputError("“{name}” must have one value for each year.", name=name)
        values.flags.writeable = False
        return values

    def _column(self, name: Message | str, given: Floats) -> Floats:
        values = self._yearly(name, np.atleast_1d(given))
        if (values < 0).any():
            raise InputError("“{name}” is negative in {years}.", name=name, years=self.name_years(values < 0))
        if (absurd := (values > MAX_VALUE) | ((values > 0) & (values < MIN_VALUE))).any():
            raise InputError(
                "“{name}” is too large or too small to be a measurement in {years}.",
                name=name,
                years=self.name_years(absurd),
            )
        return values
