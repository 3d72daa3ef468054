"""Settling what the table leaves in doubt, each matter in one step that asks if it must."""
