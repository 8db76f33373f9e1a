"""`wartable check`: the games' rules, in the form that editors and CI logs link to."""

import sys
from argparse import Namespace
from pathlib import Path

from ..formats import pew, pie, w3e
from ..formats.errors import WartableError
from ..formats.files import read_file
from ..formats.kinds import Kind
from ..formats.pie.reader import MAX_FILE_SIZE
from ..formats.reporting import Finding, collecting, counted
from ..formats.w3e.maps import open_map, pathing
from ..formats.w3e.maps.containers import PATHING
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
    kind = inputs.kind_of(path)
    named = inputs.GAME_SUFFIXES.get(path.suffix.lower(), kind)
    if named is not kind:
        return [Finding(f"this is {kind.value}, but it is named as {named.value}.")]
    if kind is Kind.PIE:
        findings = pie.check(read_file(path, MAX_FILE_SIZE))
        if path.name != path.name.lower():
            message = "the game looks models up in lower case, so on Linux it will not find this."
            findings.append(Finding(message, fatal=False))
        return findings
    with collecting() as report:
        data = inputs.load(path)
    oddities = [warning.removeprefix(path.name).lstrip(",: ") for warning in report.warnings]
    findings = [Finding(oddity, fatal=False) for oddity in oddities]
    if isinstance(data, pew.Island):
        findings += pew.check(data)
    if isinstance(data, w3e.Terrain):
        findings += w3e.check(data)
        if cells := open_map(path).read(PATHING):
            pathing.refresh(cells, data, data)  # refuses pathing of another size
    return findings
