"""The charts, tables and words of the Sardinella tab."""
