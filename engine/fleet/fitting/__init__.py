"""Fitting the fleet model to survey series: sections 2.3 to 2.5 of Pech et al. (2001)."""
