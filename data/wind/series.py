"""The wind file: year, catch, effort and an environmental index of any name."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from data.tables import CATCH, CPUE, EFFORT, YEAR, Format, Role, Table, TableFile, read_table
from engine.compiled import Floats
from engine.messages import InputError, Message, translatable
from engine.wind.fitting import suggested_decay
from engine.wind.series import LARGEST_VALUE, MAX_YEARS, SMALLEST_VALUE, Records, WindSeries, prepare

INDEX = Role(
    "wind",
    translatable("Wind or other index"),
    ("winds", "wind speed", "vent", "vents", "vitesse du vent"),
    rest=True,
)
SUMMER_WIND = Role(
    "summer_wind",
    translatable("Summer wind"),
    ("wind summer", "summer wind speed", "vent d'été", "vent été", "vent estival"),
    required=False,
)
_CPUE = replace(CPUE, required=False, many=True)
ROLES = (YEAR, CATCH, EFFORT, INDEX, SUMMER_WIND, _CPUE)
FORMAT = Format(ROLES)

LONGEST_LABEL = 40


@dataclass(frozen=True, eq=False)
class Study:
    """A series, with its names and its starting values. A unit is "" where the file gives none."""

    series: WindSeries
    decay: float  # assumed, per unit of effort
    winds: tuple[float, float, float]  # weak, average and strong
    index_name: str
    index_unit: str
    catch_unit: str
    effort_unit: str
    cautions: tuple[Message, ...] = ()
    safe_winds: tuple[float, float] = (-np.inf, np.inf)  # `cautions` apply outside them

    @property
    def average_wind(self) -> float:
        return self.winds[1]

    @property
    def last_effort(self) -> float:
        return float(self.series.effort[-1])

    def cautions_at(self, wind: float, effort: float) -> list[Message]:
        cautions = [] if self.safe_winds[0] <= wind <= self.safe_winds[1] else list(self.cautions)
        if not self.series.effort.min() <= effort <= self.series.effort.max():
            cautions.append(Message("The effort chosen is outside the observed range."))
        return cautions


def read_wind(file: TableFile, lag_weights: Sequence[float] = (1.0,)) -> Study:
    """Read a wind file, and weight its index over this year and earlier ones."""
    table = read_table(file, ROLES)
    if len(table) > MAX_YEARS:
        raise InputError(
            "The table has {count} years; the limit is {limit}.", count=len(table), limit=MAX_YEARS
        )
    years = table.years()
    table.require_unique(years, YEAR)
    catch, effort = _numbers(table, CATCH), _numbers(table, EFFORT)
    for row in np.flatnonzero((effort == 0) & (catch > 0)).tolist():
        table.fail(row, EFFORT, Message("there is a catch but no effort. Leave a missing value blank."))
    records = Records(
        years,
        catch,
        effort,
        _numbers(table, INDEX, signed=True),
        _numbers(table, _CPUE) if len(table.columns(_CPUE)) == 1 else None,
        _numbers(table, SUMMER_WIND, signed=True) if table.has(SUMMER_WIND) else None,
    )
    series = prepare(records, lag_weights)
    labels = (table.column(INDEX).name, *(table.column(role).unit for role in (INDEX, CATCH, EFFORT)))
    name, index_unit, catch_unit, effort_unit = (label[:LONGEST_LABEL] for label in labels)
    return Study(
        series, suggested_decay(series), series.typical_winds(), name, index_unit, catch_unit, effort_unit
    )


def parse_lag_weights(text: str) -> tuple[float, ...]:
    """Read "2 1", "2,1" or "0,7; 0,3". A comma is a decimal mark where something else parts the weights."""
    words = text.replace(", ", " ").replace(";", " ").split()
    words = [word.replace(",", ".") for word in words] if len(words) > 1 else text.split(",")
    try:
        return tuple(float(word.strip(" ;")) for word in words) if text.strip() else (1.0,)
    except ValueError:
        raise InputError(
            "Lag weights are numbers, this year's first, such as “2 1”; not “{text}”.",
            text=text[:LONGEST_LABEL],
        ) from None


def _numbers(table: Table, role: Role, *, signed: bool = False) -> Floats:
    values = table.numbers(role, allow_negative=signed)
    too_small = (values > 0) & (values < SMALLEST_VALUE) & (not signed)
    for row in np.flatnonzero(too_small | (np.abs(values) > LARGEST_VALUE)).tolist():
        problem = Message("{value:g} is too large or too small. Use another unit.", value=float(values[row]))
        table.fail(row, role, problem)
    return values
