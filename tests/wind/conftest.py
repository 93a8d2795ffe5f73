import numpy as np
import pytest

from data.tables import TableFile
from data.wind.paper import paper_study


@pytest.fixture(scope="session")
def aurita():
    return paper_study("aurita").series


@pytest.fixture(scope="session")
def columns(aurita):
    """The round sardinella series, as a user would type it."""
    return {"year": aurita.year, "catch": aurita.catch, "effort": aurita.effort, "wind": aurita.wind}


@pytest.fixture(scope="session")
def as_file():
    def write(columns):
        rows = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
        lines = [columns, *(["" if cell != cell else str(cell) for cell in row] for row in rows)]
        return TableFile("\n".join(map(",".join, lines)).encode(), "stock.csv")

    return write
