"""PIE is left-handed with Y up. Each of these indices converts in both directions."""

SWAP_YZ = [0, 2, 1]  # of points, normals and frame scales; connectors already have Z up
REWIND = [0, 2, 1]  # of a triangle's corners, since the swap is a mirror
ROTATION_MODE = "YZX"
THOUSANDTHS = 1000  # of a unit or a degree, in a frame
