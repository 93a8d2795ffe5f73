import pytest

from data.fleet.files import load_model
from tests.fitting.fisheries import small_model, small_survey, write_series


@pytest.fixture(scope="session")
def senegal():
    return load_model()


@pytest.fixture(scope="session")
def model():
    return small_model()


@pytest.fixture(scope="session")
def survey():
    return small_survey()


@pytest.fixture(scope="session")
def series_file(tmp_path_factory, survey):
    path = tmp_path_factory.mktemp("series") / "survey.csv"
    path.write_bytes(write_series(survey))
    return path
