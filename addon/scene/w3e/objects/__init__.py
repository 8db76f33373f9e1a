"""What stands on a Warcraft III terrain."""
