"""Table 4 and the yields are the calibration; Table 5 at M = 0.1 and 0.3 is the validation."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from data.octopus import paper, since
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


@pytest.mark.slow
def test_the_script_gives_the_bundled_catch(tmp_path):
    catch = reconstruct_octopus.calibrate(np.ones(len(reconstruct_octopus.TARGETS), bool))
    reconstruct_octopus.write([catch], tmp_path / "catch.csv")
    written = read_catch(TableFile.from_path(tmp_path / "catch.csv"), paper.size_tables())
    np.testing.assert_allclose(written.numbers, paper.reconstructed_catch().numbers, rtol=0.02, atol=1)


def test_every_other_reconstruction_fits_table_4_and_differs_from_the_rest(study):
    catches = [study.catch, *paper.other_reconstructions(study.catch)]
    assert len(catches) == 1 + len(reconstruct_octopus.OTHERS)
    for catch in catches:
        other = replace(study, catch=catch)
        assert np.sqrt(np.mean(errors(other, paper.table4()) ** 2)) <= 0.6
        np.testing.assert_allclose(other.reference_yield_t, study.reference_yield_t, rtol=0.002)
    for one, other in combinations(catches, 2):
        assert np.abs(np.log(one.numbers.sum(axis=1) / other.numbers.sum(axis=1))).max() > 0.2


@pytest.mark.slow
def test_the_script_gives_an_uneven_reconstruction_without_table_5(study, monkeypatch):
    monkeypatch.delattr(paper, "table5")
    every_cell = np.ones(len(reconstruct_octopus.TARGETS), bool)
    catch = reconstruct_octopus.calibrate(every_cell, *reconstruct_octopus.OTHERS[-1])
    bundled = paper.other_reconstructions(study.catch)[-1]
    np.testing.assert_allclose(catch.numbers, bundled.numbers, rtol=0.02, atol=1)


def test_the_later_landings_are_faos(real_data):
    table = np.genfromtxt(real_data / "fao_senegal_landings.csv", delimiter=",", names=True)
    landed = dict(zip(table["year"].astype(int), table["octopus"], strict=True))
    later = {year: landed[year] for year in range(since.LATER_YEARS[0], since.LATER_YEARS[1] + 1)}
    assert (since.BOOM_YEAR + 1, max(landed)) == since.LATER_YEARS
    assert landed[since.BOOM_YEAR] == since.BOOM_T
    assert max(later.items(), key=lambda pair: pair[1]) == (since.BEST_LATER_YEAR, since.BEST_LATER_T)
    assert round(np.mean(list(later.values()))) == since.LATER_MEAN_T
