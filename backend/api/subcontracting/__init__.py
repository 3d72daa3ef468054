"""Offers and subcontractors."""
