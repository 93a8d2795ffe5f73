"""The Policy tab's controls, words and charts."""
