"""First stage: from a file's bytes to rows of cells."""
