"""Make the extension: python scripts/build.py [FOLDER] writes dist/wartable-<version>.zip"""

import re
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MANIFEST = ROOT / "blender_manifest.toml"


def build(folder: Path) -> Path:
    (version,) = re.findall(r'(?m)^version = "(.+)"$', MANIFEST.read_text(encoding="utf-8"))
    addon = ROOT / "addon"
    files = {path.name: path for path in (MANIFEST, ROOT / "LICENSE")}
    for pattern in ("*.py", "*.tsv", "*.dat"):
        files.update({path.relative_to(addon).as_posix(): path for path in addon.rglob(pattern)})
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"wartable-{version}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)  # without a date, so that builds are reproducible
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, files[name].read_bytes(), zipfile.ZIP_DEFLATED)
    return target


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")
    print(build(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist"))
