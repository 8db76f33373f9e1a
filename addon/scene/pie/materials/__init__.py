"""Texture pages, and the materials that show them."""
