"""Keeping a server well: backups, health and checks."""
