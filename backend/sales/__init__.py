"""Customers, their orders, tracking and ratings."""
