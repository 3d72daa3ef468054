"""Import from the sheets that a firm already keeps, and export to them."""
