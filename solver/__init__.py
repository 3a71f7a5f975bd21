"""Ensala's solver. The names in `__all__` are public; the submodules are not."""

from solver.errors import InputError
from solver.formats import read_instance, write_instance, write_solution
from solver.solution import Lesson, Solution

__all__ = ["InputError", "Lesson", "Solution", "read_instance", "write_instance", "write_solution"]
