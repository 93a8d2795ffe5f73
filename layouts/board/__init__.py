"""The words, plot and tables of a room's board."""
