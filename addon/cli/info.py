"""`wartable info`: what is in a file."""

import json
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from ..formats.commands import Facts
from . import batch, inputs


def run(options: Namespace) -> int:
    jobs = [{"source": str(path)} for path in inputs.expand(options.paths)]
    outcomes = list(batch.run_all(describe, jobs, options.jobs))
    described = [item.value | {"warnings": item.warnings} for item in outcomes if not item.error]
    several = len(options.paths) > 1 or inputs.is_batch(options.paths[0])
    if options.json and (several or described):
        print(json.dumps(described if several else described[0], indent=2))
    elif described:
        print("\n\n".join("\n".join(_as_lines(facts)) for facts in described))
    return int(len(described) < len(outcomes))


def _as_lines(facts: Facts, indent: str = "") -> Iterator[str]:
    for key, value in facts.items():
        label = f"{indent}{key.replace('_', ' ')}:"
        if value in (None, [], "") or key == "warnings":
            continue
        if isinstance(value, dict):
            yield label
            yield from _as_lines(value, indent + "  ")
        elif isinstance(value, list) and isinstance(value[0], dict):
            yield label
            for number, item in enumerate(value, 1):
                yield f"{indent}  {number}. " + "; ".join(_as_lines(item))
        else:
            yield f"{label} {', '.join(map(str, value)) if isinstance(value, list) else value}"


def describe(source: str) -> Facts:
    found = inputs.recognise(Path(source))
    return {"file": source, **inputs.commands_of(found.game).describe(found.load())}
