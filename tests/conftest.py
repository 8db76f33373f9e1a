import atexit
import os
import shutil
from pathlib import Path

import bpy  # first of all, since it brings bmesh and mathutils
import pytest
from depew import DePew
from environment import leave
from hypothesis import HealthCheck, settings
from support import ROOT

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionfinish(exitstatus):
    atexit.register(leave, int(exitstatus))


@pytest.fixture(scope="session")
def corpus():
    folder = Path(os.environ.get("WARTABLE_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not folder.is_dir():
        pytest.skip("the corpus of real files is absent; set WARTABLE_CORPUS")
    return folder


@pytest.fixture(scope="session")
def installed_game():
    from wartable.formats.pie.game import installed_games

    if not installed_games():
        pytest.skip("Warzone 2100 is not installed")
    return installed_games()[0]


@pytest.fixture(scope="session")
def smpq():
    if not shutil.which("smpq"):
        pytest.skip("smpq, the independent reader of map archives, is not installed")


@pytest.fixture(scope="session")
def depew(tmp_path_factory):
    reader = DePew(tmp_path_factory.mktemp("depew"))
    if not reader.is_there():
        pytest.skip("DePew, the independent reader of PEW files, does not run; set WARTABLE_DEPEW")
    return reader


@pytest.fixture(scope="session")
def _registered():
    import wartable

    wartable.register()
    yield
    wartable.unregister()


@pytest.fixture
def blender(_registered, tmp_path, monkeypatch):
    """An empty scene with the add-on enabled, and a scratch folder to work in."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def said(capfd):
    """What operators have reported since the last call."""
    return lambda: capfd.readouterr().out
