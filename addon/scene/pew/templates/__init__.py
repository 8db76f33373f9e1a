"""The models that an island's objects can show."""
