import bpy
from hillside import copy, exported, hillside, ids

from wartable.scene.blender import nodes


def scatter(source, east):
    """Four instances of a collection or an object."""
    graph = nodes.new_group("Mine", "Geometry", tag="mine")
    (mesh,) = graph.inputs(Geometry="Geometry")
    model = (
        graph.add("GeometryNodeCollectionInfo", source)
        if isinstance(source, bpy.types.Collection)
        else graph.add("GeometryNodeObjectInfo", source)["Geometry"]
    )
    instances = graph.add("GeometryNodeInstanceOnPoints", mesh, named={"Instance": model})
    graph.outputs(Geometry=("Geometry", instances))
    bpy.ops.mesh.primitive_plane_add(location=(east, 200, 0))
    nodes.add_modifier(bpy.context.object, "Scatter", graph.tree)
    return bpy.context.object


def sharing_a_model():
    hut, tower = (entry.collection for entry in hillside().wartable_pew.templates)
    tower.objects.unlink(tower.objects[0])
    tower.objects.link(hut.objects[0])
    return hut, tower


def test_two_templates_that_share_a_model_are_told_apart(said):
    hut, tower = sharing_a_model()
    scatter(hut, 100)
    scatter(tower, 200)
    before = bpy.data.objects.keys()
    added = exported().objects.table[5:]
    assert added["template"].tolist() == [1 if x < 150 else 2 for x in added["matrix"][:, 0, 3]]
    assert len(added) == 8
    assert "share the model" not in said()
    assert (bpy.data.objects.keys(), hut.objects[:]) == (before, tower.objects[:])


def test_scattering_the_shared_model_itself_is_warned_of(said):
    hut, _ = sharing_a_model()
    scatter(hut.objects[0], 100)
    assert len(exported().objects) == 9
    assert '"hut", "tower" share the model' in said()


def test_a_scatters_ids_are_not_given_to_another_object(said):
    plane = scatter(hillside().wartable_pew.templates[0].collection, 100)
    first = ids()
    assert "4 scattered objects go by their order" in said()
    copy((40, 50), (0, 20, 0))
    assert ids() == first | {(40, 70): 9}
    bpy.data.objects.remove(plane)
    copy((60, 50), (0, 20, 0))
    assert ids()[60, 70] == 10
