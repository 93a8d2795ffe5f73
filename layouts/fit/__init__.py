"""The Fit tab's charts and words."""
