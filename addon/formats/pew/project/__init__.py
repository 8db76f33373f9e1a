"""The files around an island: where they are, and what they say of its models."""
