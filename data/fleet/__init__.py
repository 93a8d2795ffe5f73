"""The fleet model's files: models, scenarios, ensembles and survey series."""
