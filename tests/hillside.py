"""A small island on which to test placed objects, and edits that work on both of their forms."""

import bmesh
import bpy
import numpy as np
import pytest
from stagehand import by_role, duplicate, editing, export, load

from wartable.formats import pew
from wartable.formats.pew.data import new_objects

both_forms = pytest.mark.parametrize("form", ["EMPTIES", "POINTS"])
EASTS = (40, 60, 80, 100, 120)


def hillside(form="EMPTIES"):
    """Ground that rises a metre in ten eastwards, with five huts whose centres are 2 m up.
    Hut 1 stands on stilts, a metre above the ground. There are no places."""
    island = pew.blank(32, 10)
    island.heights[:] = np.arange(32)
    island.templates = [
        pew.Template(1, b"hut.p3d", b"hut", 2, centre=(0, 2, 0)),
        pew.Template(2, b"tower.p3d", b"tower", 2, centre=(0, 10, 0)),
    ]
    table = new_objects(len(EASTS))
    table["slot"] = table["id"] = range(len(EASTS))
    table["template"], table["elevation"][1] = 1, 1
    table["matrix"][:, :, :3] = np.identity(3)
    table["matrix"][:, :, 3] = [(east, east / 10 + 2, 50) for east in EASTS]
    table["matrix"][1, 1, 3] += 1
    island.objects = pew.Objects(table, len(table))
    return load(pew.write(island), "hillside.pew", objects=form)


def parts(role):
    return by_role("wartable_pew", role)


def hut(slot):
    return bpy.data.objects[f"hut {slot}"]


def _at(place):
    """The empty or the vertex at an (east, north)."""
    if not parts("POINTS"):
        return next(obj for obj in parts("OBJECT") if obj.location[:2] == place)
    return next(item.index for item in parts("POINTS")[0].data.vertices if item.co[:2] == place)


def move(place, step):
    found = _at(place)
    vector = parts("POINTS")[0].data.vertices[found].co if parts("POINTS") else found.location
    vector[:] = np.add(vector, step)
    bpy.context.view_layer.update()


def copy(place, step, operator="pew_duplicate"):
    found = _at(place)
    if not parts("POINTS"):
        made = duplicate(found)
        made.location = np.add(made.location, step)
        return made
    with editing(parts("POINTS")[0], [found]):
        getattr(bpy.ops.mesh, operator)()
        bpy.ops.transform.translate(value=step)
    return None


def delete(place):
    found = _at(place)
    if not parts("POINTS"):
        bpy.data.objects.remove(found)
        return
    with editing(parts("POINTS")[0]) as mesh:
        bmesh.ops.delete(mesh, geom=[mesh.verts[found]])


def exported():
    return pew.read(export("pew"))


def ids():
    """By (east, north), as exported."""
    table = exported().objects.table
    return {(row["matrix"][0, 3], row["matrix"][2, 3]): int(row["id"]) for row in table}


def heights():
    return exported().objects.table["matrix"][:, 1, 3].astype(float).round(3).tolist()
