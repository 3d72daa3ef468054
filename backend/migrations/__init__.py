"""The schema's history, applied by the first command that needs the database."""
