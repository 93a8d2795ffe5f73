"""Second stage: from rows of cells to a table, with a header and a row a period."""
