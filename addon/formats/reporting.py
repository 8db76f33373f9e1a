"""Warnings, notes and progress, from wherever they arise to whoever started the work."""

import warnings
from collections.abc import Callable, Generator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from .errors import WartableError, WartableWarning


@dataclass
class Report:
    """What a piece of work had to say, each message once."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    on_progress: Callable[[float], None] | None = None
    conclusion: str = ""


@dataclass(frozen=True)
class Finding:
    """A place where a file departs from its game's rules."""

    message: str
    line: int | None = None
    fatal: bool = True  # the game refuses the file, hangs on it or gets it wrong


_report: ContextVar[Report | None] = ContextVar("report", default=None)
_file: ContextVar[str] = ContextVar("file", default="")


@contextmanager
def collecting(on_progress: Callable[[float], None] | None = None) -> Generator[Report]:
    """Gather the messages of the block in a report."""
    report = Report(on_progress=on_progress)
    token = _report.set(report)
    try:
        yield report
    finally:
        _report.reset(token)


@contextmanager
def naming(file: str) -> Generator[None]:
    """Put `file` in front of the errors and warnings of the block."""
    token = _file.set(file)
    try:
        yield
    except WartableError as error:
        error.file = error.file or file
        raise
    finally:
        _file.reset(token)


def warn(cause: str, *, line: int | None = None, offset: int | None = None) -> None:
    """Say that something was dropped, altered or guessed."""
    message = str(WartableError(cause, file=_file.get(), line=line, offset=offset))
    report = _report.get()
    if report is None:
        warnings.warn(message, WartableWarning, stacklevel=2)
    elif message not in report.warnings:
        report.warnings.append(message)


def note(message: str) -> None:
    """Say what was done, where that is worth knowing and nothing is amiss."""
    report = _report.get()
    if report is not None and message not in report.notes:
        report.notes.append(message)


def conclude(message: str) -> None:
    """Say in one line what was read or written, and where. The last such line stands."""
    if (report := _report.get()) is not None:
        report.conclusion = message


def progress(fraction: float) -> None:
    """Say how much of the work is done, from 0 to 1."""
    report = _report.get()
    if report is not None and report.on_progress is not None:
        report.on_progress(fraction)


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 point`, `9,004 points`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def quoted(text: str, longest: int = 40) -> str:
    """Text from a file, cut short and made printable, for use in a message."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:longest])
    return f'"{shown}..."' if len(text) > longest else f'"{shown}"'


def listed(items: list[str], most: int = 12) -> str:
    """`a, b, c`, or `a, b and 40 more`."""
    rest = len(items) - most
    return ", ".join(items[:most]) + (f" and {rest:,} more" if rest > 0 else "")
