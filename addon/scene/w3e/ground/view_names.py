"""The attributes that show a terrain, which its shader and its modifier both read."""

CORNERS = "w3e_view_corners"  # the texture shown at a tile's corners, as red, green, blue and alpha
TILE_LOOK = "w3e_view_tile"  # the base cell, the kind of cliff, and how much light it gets
COVER = "w3e_view_cover"  # 1 + the texture that a cliff or blight puts on a point
IS_CLIFF = "w3e_view_cliff"
TILE_UV = "Tile"
ROCK, MASONRY = 1, 2  # kinds of cliff; 0 is none
UNDER_WALLS = "W3E Under Walls"  # the unseen material of tiles in whose place walls are drawn
