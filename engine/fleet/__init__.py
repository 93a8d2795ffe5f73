"""Fleets that choose among tactics on several stocks (Pech et al. 2001; Laloë & Samba 1991)."""
