"""The examples: the paper's 15 periods, a synthetic stock with errors and gaps, and sardinella with the wind.

Laloë, F. Modèles globaux de dynamique des populations marines exploitées et aspects de la pêche artisanale
sénégalaise. Its table is simulated, not observed.
"""

from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from data.production.series import StockRecord, read_production
from data.tables import TableFile
from data.wind.paper import SeriesName, paper_study
from engine.messages import Message
from engine.origins import Origin
from engine.production.series import ProductionSeries
from engine.production.settings import require_within
from engine.production.stock import Stock

PAPER_ALPHA, MAX_TRUE_ALPHA = 0.1, 0.4
PAPER_PELLA_FIT = {"B0": 1810.0, "K": 2400.0, "msy": 498.0, "effort_msy": 197.0, "m": 1.05}
SYNTHETIC_STOCK = Stock(r=0.4, K=10_000.0, B0=9_000.0, q=1e-4)


def paper_stock(alpha: float = PAPER_ALPHA) -> Stock:
    """The stock behind the table. With another inaccessible share it keeps its MSY and its effort at MSY."""
    require_within(Message("The true inaccessible share"), alpha, 0, MAX_TRUE_ALPHA)
    capacity, msy, effort_msy = 2400.0, 500.0, 188.0
    q = msy / (effort_msy * capacity * (0.5 - alpha))
    return Stock(r=4 * msy / capacity, K=capacity, B0=2100.0, alpha=alpha, q=q)


@lru_cache(maxsize=64)
def paper_example(alpha: float = PAPER_ALPHA) -> StockRecord:
    """The printed table or, with another share, the catches that its efforts give, rounded as it is."""
    if alpha == PAPER_ALPHA:
        file = TableFile.from_path(Path(__file__).parents[1] / "bundled" / "production-15-periods.csv")
        return StockRecord(replace(read_production(file).series, origin=Origin.PUBLISHED))
    printed = paper_example(PAPER_ALPHA).series
    assert printed.effort is not None
    catch = paper_stock(alpha).under_effort(printed.effort).catch.round()
    return StockRecord(replace(printed, catch=catch, origin=Origin.SYNTHETIC))


@cache
def synthetic_example() -> StockRecord:
    """A Schaefer stock that is fished down, rested and fished again, with CPUE and a patchy survey."""
    random, years = np.random.default_rng(0), np.arange(1990, 2025)
    effort = np.interp(years, [1990, 2003, 2007, 2011, 2017, 2024], [400, 3400, 3400, 1200, 1200, 2900])
    catch = SYNTHETIC_STOCK.under_effort(effort).catch.round()
    biomass = SYNTHETIC_STOCK.under_catch(catch).biomass[:-1]
    cpue, survey = (
        biomass * random.lognormal(0, [[0.1], [0.2]], (2, len(years))) * [[SYNTHETIC_STOCK.q], [0.01]]
    )
    survey[(years < 1998) | (years % 2 == 1)] = np.nan
    indices = {"cpue": cpue.round(4), "survey": survey.round(1)}
    series = ProductionSeries(
        years,
        catch,
        (catch / cpue).round(),
        indices,
        Origin.SYNTHETIC,
        commercial={"cpue": True, "survey": False},
    )
    return StockRecord(series, "t")


@cache
def sardinella_example(name: SeriesName) -> StockRecord:
    """Fréon's series for the Petite Côte, with the wind as the driver of good and bad years."""
    source = paper_study(name)
    seen = source.series
    series = ProductionSeries(
        seen.year,
        seen.catch,
        seen.effort,
        {"cpue": seen.cpue},
        Origin.PUBLISHED,
        commercial={"cpue": True},
        environment=seen.wind,
        environment_name="wind",
    )
    return StockRecord(series, source.catch_unit, source.effort_unit, drivers=("wind",))
