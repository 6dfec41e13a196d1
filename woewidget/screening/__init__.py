"""A whole table: the options of each column, its bins, and what was found in it."""
