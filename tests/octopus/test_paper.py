"""Table 4 and the yields are the calibration; Table 5 at M = 0.1 and 0.3 is the validation."""

import numpy as np
import pytest

from data.octopus import paper
from data.octopus.catch_at_age import read_catch
from data.tables import TableFile
from engine.octopus.advice import Option
from engine.octopus.projection import Closure
from engine.origins import Origin
from scripts import reconstruct_octopus

YEARS = ["1996", "1997", "1998", "1999", "all"]


def errors(study, cells):
    return np.array(
        [
            study.gains.of(Option(Closure(first, months), size))[YEARS.index(year)] - printed.gain_pct
            for (year, first, months, size), printed in cells.items()
            if printed.gain_pct is not None
        ]
    )


def test_table_4_and_the_annual_yields(study):
    found = errors(study, paper.table4())
    assert len(found) == 220
    assert np.sqrt(np.mean(found**2)) <= 0.6
    np.testing.assert_allclose(study.reference_yield_t, [6181, 5297, 8571, 39179], rtol=0.03)
    assert not study.warnings


@pytest.mark.parametrize(("mortality", "worst"), [(0.1, 12.2), (0.3, 2.9)])
def test_table_5_is_missed_by_what_the_manual_says(study, mortality, worst):
    found = errors(study.at(mortality), paper.table5()[mortality])
    assert np.abs(found).max() == pytest.approx(worst, abs=0.05)


def test_the_corrected_table_4_agrees_with_its_own_weighted_mean():
    table, weights = paper.table4(), list(paper.reference_yields_t().values())
    for cell, mean in table.items():
        if cell.year == "all" and mean.gain_pct is not None:
            gains = [table[cell._replace(year=year)].gain_pct for year in YEARS[:-1]]
            # The printed means stray by up to 0.32 points; one lost sign would move a mean by 2.8 or more.
            assert np.average(gains, weights=weights) == pytest.approx(mean.gain_pct, abs=0.35), cell
    assert sum(printed.origin is Origin.CORRECTED for printed in table.values()) == 11


def test_the_script_gives_the_bundled_catch(tmp_path):
    catch = reconstruct_octopus.calibrate(np.ones(len(reconstruct_octopus.TARGETS), bool))
    reconstruct_octopus.write(catch, tmp_path / "catch.csv")
    written = read_catch(TableFile.from_path(tmp_path / "catch.csv"), paper.size_tables())
    np.testing.assert_allclose(written.numbers, paper.reconstructed_catch().numbers, rtol=0.02, atol=1)
