"""Ensala's solver. The names in `__all__` are public; the submodules are not."""

from solver.errors import InputError
from solver.io.formats import read_instance, write_instance, write_solution
from solver.model.solution import Lesson, Solution
from solver.solving import solve

__all__ = [
    "InputError",
    "Lesson",
    "Solution",
    "read_instance",
    "solve",
    "write_instance",
    "write_solution",
]
