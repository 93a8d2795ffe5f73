"""The series and the results of Fréon (1983), for the Petite Côte of Senegal in 1966–1980.

Fréon, P. 1983. Production models as applied to sub-stocks depending on upwelling fluctuations. FAO expert
consultation to examine changes in abundance and species composition of neritic fish resources.

The bundled files hold the total catch, effort and CPUE of Tables 1 and 2. The wind of Table 1, already
weighted 2 to 1 over a trade-wind season and the one before, serves both.
"""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal

from data.tables import TableFile
from data.wind.series import WindRecord, read_wind
from engine.messages import Message, translatable
from engine.wind.fitting import Estimate, Target

SeriesName = Literal["aurita", "spp"]

SERIES_NAMES: dict[SeriesName, str] = {
    "aurita": translatable("Round sardinella"),
    "spp": translatable("Both sardinellas"),
}
DECAYS: dict[SeriesName, float] = {"aurita": 0.00013, "spp": 0.0001}  # chosen by hand by the author
WEAK_WIND, STRONG_WIND = 4.55, 5.55  # m/s: the paper's means for 1966–1971 and 1972–1980
SAFE_WINDS = (4.5, 6.0)
MAXIMA: dict[SeriesName, tuple[float, float]] = {"aurita": (31_000, 49_000), "spp": (56_000, 90_000)}  # t


@dataclass(frozen=True)
class PublishedFit:
    """One regression of Table 3. Those with `d` need the summer wind, which is unpublished."""

    series: SeriesName
    target: Target
    level: float
    estimates: dict[str, Estimate]

    @property
    def decay_is_fitted(self) -> bool:
        return self.estimates["decay"].low is not None


def _row(series: SeriesName, target: Target, level: float, **values: tuple[float, ...]) -> PublishedFit:
    return PublishedFit(series, target, level, {name: Estimate(*numbers) for name, numbers in values.items()})


# One limit is corrected: 0.0011 is printed as 0.0001, which is below the estimate that it bounds.
TABLE_3 = (
    _row("aurita", "cpue", 0.95,
         a=(14.60, 9.00, 20.2), decay=(0.00013,), b=(2.49, 0.609, 4.37), c=(-12.89, -24.85, -0.935)),
    _row("aurita", "catch", 0.95,
         a=(11.75, 5.31, 18.21), decay=(0.00013,), b=(0.911, -0.534, 2.36), c=(-2.946, -10.14, 4.254)),
    _row("aurita", "catch", 0.90,
         a=(9.42, 2.23, 16.61), decay=(0.00024, -0.0007, 0.0011), b=(1.16, -1.11, 3.44),
         c=(-1.01, -8.10, 6.00)),
    _row("spp", "cpue", 0.90,
         a=(23.55, 16.70, 30.40), decay=(0.0001,), b=(4.13, 2.55, 5.72), c=(-22.63, -33.91, -11.36)),
    _row("spp", "catch", 0.90,
         a=(14.63, 2.58, 26.67), decay=(0.00035, -0.0004, 0.0011), b=(3.230, 1.428, 5.033),
         c=(-6.271, -13.88, 1.342)),
    _row("spp", "catch", 0.95,
         a=(19.86, 10.51, 29.21), decay=(0.0001,), b=(3.84, 0.849, 6.83), c=(-12.44, -22.79, -2.098),
         d=(-1.646, -5.597, 2.306)),
)  # fmt: skip


def series_file(name: SeriesName) -> TableFile:
    return TableFile.from_path(Path(__file__).parents[1] / "bundled" / f"sardinella-{name}.csv")


@cache
def paper_study(name: SeriesName = "aurita") -> WindRecord:
    """Round sardinella ("aurita") or both species together ("spp"), with the author's decay and winds."""
    study = read_wind(series_file(name))
    caution = Message("The paper warns against forecasts at winds under 4.5 or over 6 m/s.")
    winds = (WEAK_WIND, study.average_wind, STRONG_WIND)
    return replace(study, decay=DECAYS[name], winds=winds, cautions=(caution,), safe_winds=SAFE_WINDS)
