"""An Arma island in Blender: a grid mesh in metres, and its objects as empties or points."""
