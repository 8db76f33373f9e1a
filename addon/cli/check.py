"""`wartable check`: the games' rules, in the form that editors and CI logs link to."""

import sys
from argparse import Namespace
from pathlib import Path

from ..formats.errors import WartableError
from ..formats.reporting import Finding, counted
from . import batch, inputs


def run(options: Namespace) -> int:
    jobs = [{"source": str(path)} for path in inputs.expand(options.paths)]
    failed = 0
    for outcome in batch.run_all(check_file, jobs, options.jobs):
        lines, passed = outcome.value or ([], False)
        failed += not passed
        for line in lines:
            print(line)
    print(f"{len(jobs) - failed:,} of {counted(len(jobs), 'file')} passed.", file=sys.stderr)
    return int(failed > 0)


def check_file(source: str) -> tuple[list[str], bool]:
    """The lines to print, and whether the game would take the file."""
    try:
        findings = _findings(Path(source))
    except WartableError as error:
        place = "" if error.offset is None else f"byte {error.offset}: "
        findings = [Finding(place + error.cause, error.line)]
    lines = [
        f"{source}{f':{finding.line}' if finding.line else ''}: "
        f"{'' if finding.fatal else 'warning: '}{finding.message}"
        for finding in findings
    ]
    return lines, not any(finding.fatal for finding in findings)


def _findings(path: Path) -> list[Finding]:
    found, named = inputs.recognise(path), path.suffix.lower()
    if named in inputs.READERS and named != found.ending and not path.is_dir():
        what, claim = found.game.reads[found.ending].what, inputs.READERS[named].reads[named].what
        return [Finding(f"this is {what}, but it is named as {claim}.")]
    return inputs.commands_of(found.game).check(path, found.ending)
