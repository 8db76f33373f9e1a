"""Running a task on many files: with a progress bar, side by side, and whatever one of them does.

Side by side means worker processes of this same command, since Blender can be neither forked nor
used from threads. They get their tasks as lines of JSON.
"""

import json
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..formats.errors import WartableError
from ..formats.reporting import collecting, counted

WORKER = "worker"
_ANSWER = "wartable-answer "  # Blender prints lines of its own, too
_BAR_WIDTH = 30

Task = Callable[..., Any]
Job = dict[str, Any]  # a task's arguments; "source" is its file


@dataclass
class Outcome:
    source: str
    value: Any = None
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def attempt(task: Task, job: Job) -> Outcome:
    with collecting() as report:
        try:
            return Outcome(job["source"], task(**job), "", report.warnings, report.notes)
        except WartableError as error:
            source = Path(job["source"])
            if error.file.partition("/")[0] == source.name:  # say which of many folders it is in
                error.file = str(source.parent / error.file)
            error.file = error.file or str(source)
            return Outcome(job["source"], error=str(error))
        except Exception as fault:  # noqa: BLE001 - not even a fault of ours may stop the rest
            return Outcome(job["source"], error=f"{job['source']}: unexpected {fault!r}.")


def run_all(task: Task, jobs: list[Job], workers: int) -> Iterator[Outcome]:
    """Each job's outcome, in order. Errors and warnings are printed on the way."""
    with ExitStack() as cleanup:
        outcomes: Iterable[Outcome] = (attempt(task, job) for job in jobs)
        if workers > 1 and len(jobs) > 1:
            crew = _Crew(task, cleanup)
            pool = ThreadPoolExecutor(workers)
            cleanup.callback(pool.shutdown, cancel_futures=True)
            outcomes = pool.map(crew.attempt, jobs)
        failures = 0
        _draw_bar(0, len(jobs))
        for done, outcome in enumerate(outcomes, 1):
            _draw_bar(len(jobs), len(jobs))
            for warning in outcome.warnings:
                print(f"warning: {warning}", file=sys.stderr)
            for note in outcome.notes:
                print(f"note: {note}", file=sys.stderr)
            if outcome.error:
                failures += 1
                print(f"error: {outcome.error}", file=sys.stderr)
            yield outcome
            _draw_bar(done, len(jobs))
    if len(jobs) > 1 and failures:
        print(f"{failures:,} of {counted(len(jobs), 'file')} failed.", file=sys.stderr)


def _draw_bar(done: int, total: int) -> None:
    """Only on a terminal. A full bar is wiped out."""
    if total > 1 and sys.stderr.isatty():
        filled = _BAR_WIDTH * done // total
        bar = f"[{'#' * filled:{_BAR_WIDTH}}] {done:,}/{total:,}" if done < total else ""
        sys.stdout.flush()
        print(f"\r{bar:{_BAR_WIDTH + 24}}\r", end="", file=sys.stderr, flush=True)


class _Crew:
    """A worker process for each thread that asks, and a new one if it dies."""

    def __init__(self, task: Task, cleanup: ExitStack) -> None:
        self._task, self._cleanup = task, cleanup
        self._own = threading.local()

    def attempt(self, job: Job) -> Outcome:
        worker = getattr(self._own, "worker", None) or self._start()
        with suppress(OSError):
            print(json.dumps([self._task.__name__, job]), file=worker.stdin, flush=True)
            for line in worker.stdout:
                if _ANSWER in line:
                    return Outcome(**json.loads(line.partition(_ANSWER)[2]))
        self._own.worker = None
        return Outcome(job["source"], error=f"{job['source']}: the process working on it died.")

    def _start(self) -> Any:
        # The bpy wheel has no program of its own.
        blender = getattr(getattr(sys.modules.get("bpy"), "app", None), "binary_path", "")
        command = [blender, "--command"] if blender else [sys.executable, "-m"]
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._own.worker = subprocess.Popen(
            [*command, "wartable", WORKER], text=True, errors="replace", **pipes
        )
        self._cleanup.callback(_dismiss, self._own.worker)
        return self._own.worker


def _dismiss(worker: "subprocess.Popen[str]") -> None:
    worker.kill()
    with suppress(OSError, ValueError):
        worker.communicate()


def serve(tasks: Iterable[Task]) -> int:
    """Be a worker until the input ends."""
    by_name = {task.__name__: task for task in tasks}
    for line in sys.stdin:
        name, job = json.loads(line)
        print(_ANSWER + json.dumps(asdict(attempt(by_name[name], job))), flush=True)
    return 0
