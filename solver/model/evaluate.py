"""Moving to `rules`."""

from solver.model.rules import Objection, objections

__all__ = ["Objection", "objections"]
