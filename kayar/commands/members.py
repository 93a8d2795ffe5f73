"""The plausible models that go with a command's model."""

from pathlib import Path

from data.fleet.ensemble import bundled_ensemble
from data.fleet.files import read
from engine.fleet.model.fishery import Model
from engine.fleet.simulation import Prepared


def chosen_members(model: Model, path: str | None) -> tuple[Prepared, ...]:
    """Those of --members, or else the bundled ones, or none."""
    if path is None:
        return bundled_ensemble(model)
    from data.fleet.fitting.members import MAX_FILE_BYTES, read_members  # loads the fitting code

    return read_members(read(path, MAX_FILE_BYTES), model, Path(path).name)
