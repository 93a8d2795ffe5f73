"""What a background job can run, a module each. `runner.TASKS` names them."""
