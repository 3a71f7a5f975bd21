"""The best timetable and floor of some demands, which two threads may both improve."""

from threading import Lock

from solver.state.timetable import Timetable


class Record:
    def __init__(self, best: Timetable, floor: int, objective: str) -> None:
        self.best = best
        self.floor = floor
        self._objective = objective
        self._lock = Lock()

    @property
    def loss(self) -> int:
        return self.best.loss(self._objective)

    def is_proven(self) -> bool:
        return self.loss <= self.floor

    def finding(self) -> tuple[Timetable, int]:
        return self.best, self.floor

    def offer(self, timetable: Timetable, *, or_equal: bool = False) -> bool:
        with self._lock:
            taken = timetable.loss(self._objective) < self.loss + or_equal
            if taken:
                self.best = timetable
            return taken

    def prove(self, floor: int) -> bool:
        with self._lock:
            raised = floor > self.floor
            if raised:
                self.floor = floor
            return raised
