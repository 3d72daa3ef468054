"""Rates, invoices and statements."""
