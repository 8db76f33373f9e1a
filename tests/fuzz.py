"""Fuzz a parser with atheris: python tests/fuzz.py NAME [libFuzzer options]"""

import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

sys.path.append(str(Path(__file__).parents[1] / "scripts"))
with atheris.instrument_imports(include=["wartable"]):
    from parsers import PARSERS
    from support import heard

    from wartable.formats.errors import WartableError

parse, seed = PARSERS[sys.argv[1]]


def attempt(data):
    with suppress(WartableError):
        heard(parse, data)


if __name__ == "__main__":
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "seed").write_bytes(seed)
        limits = ["-timeout=10", "-rss_limit_mb=2000", f"-artifact_prefix={sys.argv[1]}-"]
        atheris.Setup([sys.argv[0], folder, *limits, *sys.argv[2:]], attempt)
        atheris.Fuzz()
