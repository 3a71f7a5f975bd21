"""Asking teachers what their classes need, and taking their answers into the term."""
