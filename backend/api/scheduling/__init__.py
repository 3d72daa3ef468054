"""The board, plans and previews."""
