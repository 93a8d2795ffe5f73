"""Catches at age, landings and size tables, and the octopus paper's own."""
