"""Lorries, drivers, and who drives what on a given day."""
