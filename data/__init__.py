"""Bundled parameter and data files, and the readers and writers of every file format."""
