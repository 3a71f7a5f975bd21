"""Measurements of the solver. Run them from a checkout; they are not installed."""
