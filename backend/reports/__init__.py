"""Management reports: each sums a period into a few figures and a table."""
