"""An island's terrain mesh and its looks."""
