"""The subcommands of `kayar`, one module each. None but `serve` loads Dash."""
