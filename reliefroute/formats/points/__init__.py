"""Places as maps and GPS receivers save them. Each format yields points, which are then read as a table."""
