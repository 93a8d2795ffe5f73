"""What a run gives: its outputs, tables, survey series and bands."""
