"""Senegal's reported sardinella landings after the paper's years, in tonnes.

FAO (2025), Global Capture Production, FishStat release 2025.1.0. They cover every fleet of Senegal's flag,
far beyond the Petite Côte. They start in 1990, the first year in which the two species are told apart.
"""

from data.wind.paper import SeriesName

HIGH_YEARS = (1990, 2019)
MEAN_T: dict[SeriesName, int] = {"aurita": 120_832, "spp": 217_720}
FALL_YEAR, ROUND_IN_FALL_T = 2021, 16_679
