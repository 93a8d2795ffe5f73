"""From inputs to the engine to figures: one module a tab, the cache and background jobs."""
