"""How long a solve may go on."""

from collections.abc import Callable, Iterator
from time import monotonic


class Budget:
    def __init__(self, seconds: float, stop: Callable[[], bool] | None = None) -> None:
        self._start = monotonic()
        self._seconds = seconds
        self._stop = stop
        self._stopped = False
        # Seconds that are kept for later, and do not count as remaining until this is 0 again.
        self.reserved = 0.0

    @property
    def elapsed(self) -> float:
        return monotonic() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.reserved - self.elapsed)

    def spent(self) -> bool:
        """True once the time is up or a stop was asked for, and from then on."""
        self._stopped = self._stopped or bool(self._stop and self._stop())
        return self._stopped or not self.remaining

    def batches(self, steps: int, size: int) -> Iterator[int]:
        """The steps, at most `size` at a time, for as long as the budget lasts."""
        for done in range(0, steps, size):
            if self.spent():
                return
            yield min(size, steps - done)

    def share(self, fraction: float, until: Callable[[], bool] = lambda: False) -> "Budget":
        """A part of what remains, which also ends when this budget does or `until` is true."""
        return Budget(self.remaining * fraction, lambda: self.spent() or until())
