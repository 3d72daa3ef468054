"""Keeping holds true, whatever changes, and stopping all work."""
