"""What the user sees: controls, charts and words, described as plain data."""
