"""Telling people: hints to open screens, and an outbox of pushes and mail."""
