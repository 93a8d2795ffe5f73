"""The series of a single stock, and the bundled examples."""
