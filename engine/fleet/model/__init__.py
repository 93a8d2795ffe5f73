"""The model: a fishery and its scenarios as data, and the equations in plain NumPy."""
