"""Orders that the fleet cannot take."""
