"""Turning a day's orders into a published plan."""
