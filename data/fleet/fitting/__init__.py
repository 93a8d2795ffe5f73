"""The files of a fit: the fit itself, its members, and the bundled example."""
