from pathlib import Path

import pytest

from data.fleet.files import MODELS, load_model
from engine.fleet.model.fishery import Model


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent.parent / "samples"


@pytest.fixture(scope="session")
def lagoon(samples):
    """A small model that uses every field."""
    return load_model(samples / "fleet-model-v1.json")


@pytest.fixture(scope="session")
def senegal():
    return load_model()


@pytest.fixture(scope="session")
def seaborne(lagoon):
    """The lagoon by the quarter, where no one has other work, and a second fleet shares the shrimp net."""
    fields = lagoon.model_dump(mode="json") | {"steps_per_year": 4, "working_days": 60, "events": []}
    villagers, trawlers = fields["strategies"]
    villagers |= {"tactics": ["shrimp_net", "cast_net"], "trend": None}
    migrants = villagers | {"id": "migrants", "tactics": ["shrimp_net"], "units": 40, "sensitivity": 1e-5}
    return Model(**fields | {"tactics": fields["tactics"][:3], "strategies": [villagers, migrants, trawlers]})


@pytest.fixture(scope="session", params=["lagoon", "seaborne", "senegal-2001", "senegal-1991"])
def fishery(request):
    """A model of each sort."""
    return load_model(request.param) if request.param in MODELS else request.getfixturevalue(request.param)
