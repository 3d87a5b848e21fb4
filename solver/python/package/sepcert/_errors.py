"""The exceptions and the warning of the package."""


class Error(Exception):
    """The base of all exceptions of sepcert."""


class _Placed(Exception):
    """A cause, with its place and the way out. It prints as the command prints it."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        help: str | None = None,
    ) -> None:
        super().__init__(cause, file, line, column, help)
        self.cause = cause
        self.file = file
        self.line = line
        self.column = column
        self.help = help

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        return self.cause + (f"\n  --> {place}" if place else "") + (f"\n   = {self.help}" if self.help else "")


class InputError(_Placed, Error, ValueError):
    """A side is refused, or does not fit the question.

    `cause` says why, and `help` may say what to do. `file`, `line` and `column` give the place, counted
    from 1. For a side that is no file, that is a place in the text that `sepcert.source` returns.
    """


class InputWarning(_Placed, UserWarning):
    """A side is legal, but probably not what was meant. It has the attributes of `InputError`."""


class Rejected(Error):
    """The certifier does not accept a stored result. The message names the place and the cause."""


class InternalError(Error):
    """A fault of sepcert, not of the input."""
