"""A table with a row for each type of vehicle."""
