"""The one error that Wartable raises."""


class WartableError(Exception):
    """A refusal that the user can act on: `tank.pie, line 41: polygon 12 uses point 30, ...`.

    Code that sees only bytes leaves `file` empty, and `reporting.naming` fills it in.
    """

    def __init__(
        self, cause: str, *, file: str = "", line: int | None = None, offset: int | None = None
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line
        self.offset = offset

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        if self.offset is not None:
            place.append(f"byte {self.offset}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class WartableWarning(UserWarning):
    """Something was dropped or altered. Issued when no `reporting.collecting` block is open."""
