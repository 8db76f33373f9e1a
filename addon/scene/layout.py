"""Which arrangement of properties and attributes this release stores in a .blend."""

# Raise it only together with a migration.
LAYOUT_VERSION = 2
