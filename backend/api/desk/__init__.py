"""Routes for putting a record right."""
