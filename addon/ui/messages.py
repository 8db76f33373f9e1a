"""A report as the messages that an operator gives. The status bar keeps only the last one."""

from textwrap import fill
from typing import Literal

from ..formats.reporting import Report, counted

Kind = Literal["INFO", "WARNING", "ERROR"]

_MOST_WARNINGS = 30
_WIDTH = 140  # letters that a small window shows


def messages(report: Report, *, in_window: bool = True) -> list[tuple[Kind, str]]:
    """The last says what was done, and either all the rest or how much else there is."""
    done, warnings = report.conclusion, report.warnings
    kind: Kind = "WARNING" if warnings else "INFO"
    rest = warnings or report.notes
    earlier: list[tuple[Kind, str]] = [("INFO", note) for note in report.notes if warnings]
    line = " ".join([done, *rest]).strip()
    is_cut_off = in_window and done and rest and len(line) > _WIDTH
    if len(warnings) < 2 and not is_cut_off:
        return [*earlier, (kind, line)] if line else []
    for message in rest[:_MOST_WARNINGS]:
        earlier.append((kind, message))
    count = counted(len(rest), "warning" if warnings else "note")
    shown = "" if len(rest) <= _MOST_WARNINGS else f"the first {_MOST_WARNINGS} "
    where = "in the Info log" if in_window else "above"
    return [*earlier, (kind, f"{done} {count}, {shown}{where}.".strip())]


def wrapped(message: str) -> str:
    """Blender cuts off a long line, and the advice is at its end."""
    return fill(message, _WIDTH, break_long_words=False, break_on_hyphens=False)
