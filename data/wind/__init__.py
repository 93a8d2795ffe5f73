"""Catch and effort against an environmental index, and the sardinella paper's own."""
