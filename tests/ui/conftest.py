import pytest


@pytest.fixture(autouse=True)
def _in_blender(blender):
    pass
