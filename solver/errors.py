"""The one error that bad input raises."""


class InputError(ValueError):
    """Bad input: `place` names the row or field, `cause` says what is wrong with it."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(place, cause)
        self.place = place
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause
