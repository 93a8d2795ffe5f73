"""Closures and minimum sizes, after Jouffre & Caverivière.

Landings become catch at age (`sizes`), a cohort analysis estimates recruitment and fishing mortality
(`cohort`), a Thompson–Bell model replays those years under other rules (`projection`), and `advice` ranks
the rules. Arrays have a row a time step and a column an age; mortality rates are per time step.
"""
