"""Analyses that compare runs or fisheries."""
