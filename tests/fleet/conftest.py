from pathlib import Path

import pytest

from data.fleet.files import load_model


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
