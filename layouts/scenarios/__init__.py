"""The controls, charts and words of the Scenarios tab."""
