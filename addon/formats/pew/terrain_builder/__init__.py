"""The files that take an island into and out of Terrain Builder."""

from ..project.libraries import name_hash
from .heights import EASTING, write_heights
from .object_lists import write_objects
from .reader import read_path
from .writer import SUFFIXES, files, write_library

__all__ = [
    "EASTING",
    "SUFFIXES",
    "files",
    "name_hash",
    "read_path",
    "write_heights",
    "write_library",
    "write_objects",
]
