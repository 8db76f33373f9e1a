"""The marks by which Wartable knows its own materials, node groups and images."""

PAGE = "wartable_pie_page"  # on a material: its page's name, since it may have no picture
LOOK = "wartable_pie_key"  # on a material: all that it was made from
FOUND_IN = "wartable_pie_found_in"  # on an image: the folder or archive that it came from
FOUND_SIZE = "wartable_pie_found_size"  # on an image: the size of its file there
BAKED = "wartable_pie_baked"  # on an image

ANIMATED_UV = "PIE Animated UV"
TEAM_TINT = "PIE Team Colour"
BAKED_PAGE = "PIE Baked Page"
