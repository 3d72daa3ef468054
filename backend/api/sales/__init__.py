"""Orders, customers and tracking."""
