"""Surplus production models of a single stock, and their assessment (Laloë, "Modèles globaux…")."""
