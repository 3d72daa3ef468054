"""Users, their passwords and their sign-ins."""
