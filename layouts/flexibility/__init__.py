"""The Flexibility tab's charts and words."""
