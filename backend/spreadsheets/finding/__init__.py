"""Finding the table: which tabs, which row heads it, and what each column and banner is."""
