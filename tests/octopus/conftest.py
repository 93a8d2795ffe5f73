import numpy as np
import pytest

from data.octopus import paper
from engine.octopus.advice import Analysis


@pytest.fixture(scope="session")
def study():
    tables = paper.size_tables()
    return Analysis(tables.weigh(paper.reconstructed_catch()), tables, paper.ASSUMPTIONS)


@pytest.fixture(scope="session")
def fish():
    """Baranov's equations written out plainly: catches and numbers from a known stock."""

    def run(first_row, recruits, fishing, natural, plus_group=False):
        numbers = np.zeros_like(fishing)
        numbers[0], numbers[:, 0] = first_row, recruits
        total = fishing + natural
        for step in range(1, len(numbers)):
            survivors = numbers[step - 1] * np.exp(-total[step - 1])
            numbers[step, 1:] = survivors[:-1]
            numbers[step, -1] += plus_group * survivors[-1]
        return numbers * (1 - np.exp(-total)) * fishing / np.where(total > 0, total, 1), numbers

    return run
