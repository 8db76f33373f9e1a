"""Bake to Page: any materials become one texture page, which a modifier lays over them."""
