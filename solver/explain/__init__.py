"""Why classes are left short, and what would fix it."""

from solver.explain.reasoning import Reason, reasons

__all__ = ["Reason", "reasons"]
