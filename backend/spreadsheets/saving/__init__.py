"""Saving a long sheet without keeping other writers waiting."""
