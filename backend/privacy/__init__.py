"""Forgetting: spent rows, what has outlived its retention period, and one person's details."""
