"""Measure Wartable beside bare Blender: python scripts/bench.py [TABLE...]"""

import sys
import tempfile
from pathlib import Path

import environment


def main() -> int:
    environment.enter("wc3files")
    import bpy
    from benchmarks.tables import TABLES

    import wartable

    tables = {table.__name__: table for table in TABLES}
    if not tables.keys() >= set(sys.argv[1:]):
        sys.exit(f"The tables are: {', '.join(tables)}.")
    wartable.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    print(f"Blender {bpy.app.version_string}")
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or tables:
            print()
            for line in tables[name](Path(folder)):
                print(line, flush=True)
    return 0


if __name__ == "__main__":
    environment.leave(main())
