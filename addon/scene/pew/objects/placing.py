"""Standing a new object on an island."""

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ...placed import empties, tools
from .site import IslandSite


def place(site: IslandSite, template: int, location: Vector) -> Object:
    """On its foot as that is shown, even where the file has another centre for its model."""
    obj = tools.place(site, template, location)
    if lift := site.part.templates[template].lift:
        obj.location.z += lift
        empties.set_rest(site, obj, np.array([*obj.location[:], lift]))
    return obj
