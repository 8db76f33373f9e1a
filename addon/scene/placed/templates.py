"""A collection per template, which its objects instance."""

import bpy
from bpy.types import Collection

from ...formats.errors import WartableError
from ..blender.objects import add_collection, home_of
from .site import Site


def add_collection_for(site: Site, template: int, name: str) -> Collection:
    """An empty collection for a template, in a hidden one that holds them all."""
    part = site.part
    if part.template_home is None:
        home = add_collection(f"{site.root.name} Templates", home_of(site.root))
        home.hide_viewport = home.hide_render = True
        part.template_home = home
    collection = add_collection(f"{name} (template)", part.template_home)
    part.templates[template].collection = collection
    site.forget_templates()
    return collection


def index_collection(site: Site) -> Collection:
    """A child per template, for points to pick from.

    Geometry Nodes counts children in the order of their names. Numbered wrappers keep that order
    whatever the artist calls the templates.
    """
    part = site.part
    index = part.template_index
    wrapped = [next(iter(wrapper.children), None) for wrapper in index.children] if index else None
    if wrapped != [entry.collection for entry in part.templates]:
        index = part.template_index = bpy.data.collections.new(f".{site.root.name} Template Index")
        for number, entry in enumerate(part.templates):
            wrapper = add_collection(f".{index.session_uid} Template {number:05}", index)
            if entry.collection:
                wrapper.children.link(entry.collection)
    return index


def check_choice(site: Site, template: int) -> None:
    entries = site.part.templates
    if not 0 <= template < len(entries):
        raise WartableError("Choose a template in the sidebar's list first, or add one there.")
    if entries[template].collection is None:
        raise lost_collection(entries[template].model_name)


def lost_collection(owner: str) -> WartableError:
    return WartableError(
        f'"{owner}" has lost its template collection. Undo that, or use Restore Templates or '
        "Swap Template in the sidebar."
    )
