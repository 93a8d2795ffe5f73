"""Reconstructions and calibrations, each run as `python -m scripts.NAME`."""
