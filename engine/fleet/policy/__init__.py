"""What a manager may decide, what it does to whom, and the search for the best decisions."""
