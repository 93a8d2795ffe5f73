"""Words, charts and tables of the Octopus tab."""
