"""Senegal's reported octopus landings after the paper's years, in tonnes.

FAO (2025), Global Capture Production, FishStat release 2025.1.0. They cover every fleet of Senegal's flag,
and are compiled apart from the paper's yields.
"""

BOOM_YEAR, BOOM_T = 1999, 37_257
LATER_YEARS = (2000, 2023)
BEST_LATER_YEAR, BEST_LATER_T = 2002, 12_795
LATER_MEAN_T = 6_021
