"""The office puts a record right, and keeps in sight what is not closed."""
