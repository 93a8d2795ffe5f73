"""The Production tab's words, charts and tables."""
