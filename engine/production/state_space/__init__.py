"""The Bayesian state-space production model, whose stock has good and bad years."""
