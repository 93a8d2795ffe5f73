"""Last stage: from a table's rows to series over time."""
