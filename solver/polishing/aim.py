"""What polishing needs to know of a figure that it minimises."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from solver.polishing.formulation import Formulation, Sum
from solver.polishing.region import Region
from solver.state.demands import Candidate


class Aim(ABC):
    """Its value is the board's total, which leaves out what no timetable can change."""

    def floor(self, region: Region) -> int:
        """A value that no timetable of the region is below, found without solving anything."""
        return 0

    def narrow(self, region: Region, limit: int) -> bool:
        """Take out some timetables above the limit, and no others. True if none is left above."""
        return False

    def restrict(self, region: Region, limit: int, rooms: Mapping[Candidate, int]) -> None:
        """Hold the limit by any cheap means that keeps the timetable with these rooms."""
        region.hold(self, limit)

    @abstractmethod
    def express(self, model: Formulation, limit: int) -> Sum:
        """A sum whose least is at most the value, for each timetable that is within the limit."""
