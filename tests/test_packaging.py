import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import bpy
import build
import pytest
from support import EXAMPLES, ROOT

VERSION = tomllib.loads((ROOT / "blender_manifest.toml").read_text())["version"]

USE_THE_EXTENSION = """
import os, sys, bpy
archive, examples, out = sys.argv[1:]
install = bpy.ops.extensions.package_install_files
install(filepath=archive, repo="user_default", enable_on_install=True)
assert not [name for name in sys.modules if "wartable.formats.p" in name], "loaded at start-up"
bpy.ops.preferences.wartable_paths(paths="warzone_paths")
preferences = bpy.context.preferences.addons["bl_ext.user_default.wartable"].preferences
preferences.warzone_paths[0].path = examples
for name in ("scout.pie", "ford.w3e", "skerry.pew"):
    getattr(bpy.ops.import_scene, name[-3:])(filepath=os.path.join(out, name))
    getattr(bpy.ops.export_scene, name[-3:])(filepath=os.path.join(out, "again-" + name))
assert "page-900-scout.png" in bpy.data.images and "wartable" not in sys.modules
bpy.ops.preferences.addon_disable(module="bl_ext.user_default.wartable")
os._exit(0)
"""


@pytest.fixture(scope="module")
def extension(tmp_path_factory):
    return build.build(tmp_path_factory.mktemp("dist"))


def test_blenders_validator_accepts_the_zip(extension):
    validator = next(Path(bpy.utils.system_resource("SCRIPTS")).rglob("blender_ext.py"))
    subprocess.run([sys.executable, validator, "validate", extension], check=True)
    assert extension.name == f"wartable-{VERSION}.zip"
    with zipfile.ZipFile(extension) as archive:
        assert {"LICENSE", "blender_manifest.toml", "__init__.py"} <= set(archive.namelist())


def test_the_installed_zip_does_all_six_operations_and_reads_its_preferences(extension, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "files", ignore=shutil.ignore_patterns("texpages"))
    (tmp_path / "user").mkdir()
    environment = {**os.environ, "BLENDER_USER_RESOURCES": str(tmp_path / "user")}
    command = [sys.executable, "-c", USE_THE_EXTENSION, extension, EXAMPLES, tmp_path / "files"]
    subprocess.run(command, env=environment, check=True, timeout=300)
    for name in ("scout.pie", "ford.w3e", "skerry.pew"):
        assert (tmp_path / f"files/again-{name}").read_bytes() == (EXAMPLES / name).read_bytes()


def test_the_wheel_gives_the_library_and_the_command_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT / "addon", source / "addon")
    for name in ("pyproject.toml", "setup.py", "blender_manifest.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    site = tmp_path / "site"
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--target",
        site,
        source,
    ]
    subprocess.run(install, check=True)
    shutil.rmtree(source)

    assert (site / "wartable/py.typed").exists()
    metadata = (site / f"wartable-{VERSION}.dist-info/METADATA").read_text()
    required = [line for line in metadata.splitlines() if line.startswith("Requires-Dist")]
    required = [line for line in required if 'extra == "dev"' not in line]
    assert required == ["Requires-Dist: numpy>=1.24", 'Requires-Dist: bpy>=4.2; extra == "bpy"']
    command = [shutil.which("wartable", path=site / "bin"), "info", EXAMPLES / "ford.w3e"]
    output = subprocess.check_output(
        command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(site)}
    )
    assert b"Lordaeron Summer" in output
