"""Work that is done once: in a thread beside the caller's own work, or else when it is needed."""

from collections.abc import Callable, Iterator
from threading import Event, Thread

from solver.runtime.budget import Budget

_POLL_SECONDS = 0.02


class Beside:
    """The work pauses between its steps. Leaving the `with` block ends it."""

    def __init__(self, work: Callable[[Budget], Iterator[None]], budget: Budget) -> None:
        self._work = work
        self._budget = budget
        self.begun = False
        self._cancel = Event()
        self._thread = Thread(target=self._run, daemon=True)
        self._error: Exception | None = None

    def __enter__(self) -> "Beside":
        return self

    def __exit__(self, *_exception: object) -> None:
        self._end()

    def start(self) -> None:
        if not self.begun:
            self.begun = True
            self._thread.start()

    def finish(self) -> Iterator[None]:
        """Do the work here, or wait for the thread that does it, while the budget lasts."""
        if not self.begun:
            self.begun = True
            yield from self._work(self._budget)
        while self._thread.is_alive() and not self._budget.spent():
            self._thread.join(_POLL_SECONDS)
            yield
        self._end()

    def _run(self) -> None:
        try:
            # The caller's budget may call functions that belong to the caller's thread.
            for _step in self._work(Budget(self._budget.remaining, self._cancel.is_set)):
                pass
        except Exception as error:
            self._error = error

    def _end(self) -> None:
        self._cancel.set()
        if self._thread.is_alive():
            self._thread.join()
        if error := self._error:
            self._error = None
            raise error
