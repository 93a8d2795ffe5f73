"""Equilibrium production surfaces that depend on the wind, or on any environmental index (Fréon 1983)."""
