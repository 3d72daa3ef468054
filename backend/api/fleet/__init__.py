"""Lorries, drivers and the roster."""
