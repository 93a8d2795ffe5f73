"""Against Fréon (1983), Table 3 and its maxima."""

import numpy as np
import pytest

from data.wind import since
from data.wind.paper import MAXIMA, TABLE_3, paper_study
from data.wind.series import read_wind
from engine.wind.analysis import analyse
from engine.wind.fitting import fit_surface

REPEATABLE = [row for row in TABLE_3 if "d" not in row.estimates]

# Table 3 to more digits than are printed, from an independent calculation.
FITS = [
    ("aurita", "cpue", False, (14.6006, 0.00013, 2.4870, -12.8931)),
    ("aurita", "catch", False, (11.758, 0.00013, 0.911, -2.946)),
    ("aurita", "catch", True, (9.426, 0.000243, 1.164, -1.009)),
    ("spp", "cpue", False, (23.5506, 0.0001, 4.1341, -22.6345)),
    ("spp", "catch", True, (14.628, 0.000353, 3.230, -6.271)),
]


@pytest.mark.parametrize(("name", "target", "free", "expected"), FITS)
def test_parameters(name, target, free, expected):
    study = paper_study(name)
    fit = fit_surface(study.series, None if free else study.decay, target)
    assert [estimate.value for estimate in fit.estimates.values()] == pytest.approx(expected, rel=0.002)
    assert fit.converged


@pytest.mark.parametrize(("name", "target", "free", "expected"), FITS)
def test_the_series_as_a_users_file_gives_the_same_parameters(as_file, name, target, free, expected):
    paper = paper_study(name)
    table = {key: getattr(paper.series, key) for key in ("year", "catch", "effort", "wind")}
    fit = fit_surface(read_wind(as_file(table)).series, None if free else paper.decay, target)
    assert [estimate.value for estimate in fit.estimates.values()] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("name", "expected"), [("aurita", (30_700, 48_992)), ("spp", (55_126, 89_792))])
def test_maxima(name, expected):
    study = paper_study(name)
    found = [analyse(study.series, study.decay).maximum(wind).catch.value for wind in (4.55, 5.55)]
    assert found == pytest.approx(expected, rel=1e-4)
    assert found == pytest.approx(MAXIMA[name], rel=0.02)


@pytest.mark.parametrize("row", REPEATABLE, ids=lambda row: f"{row.series}-{row.target}-{row.level}")
def test_printed_values_and_limits(row):
    decay = None if row.decay_is_fitted else row.estimates["decay"].value
    fit = fit_surface(paper_study(row.series).series, decay, row.target, row.level)
    for name in "abc":
        ours, printed = fit.estimates[name], row.estimates[name]
        assert ours.value == pytest.approx(printed.value, abs=0.01)
        ratio = (ours.high - ours.low) / (printed.high - printed.low)
        # On CPUE the paper's limits, which it calls not strictly valid, are narrower than Student's.
        assert 1.06 < ratio < 1.09 if row.target == "cpue" else ratio == pytest.approx(1, abs=0.006)
    if row.decay_is_fitted:
        assert fit.estimates["decay"] == pytest.approx(row.estimates["decay"], abs=5e-5)


def test_round_sardinella_has_no_maximum_above_5_98(aurita):
    analysis = analyse(aurita, 0.00013)
    assert analysis.maximum(5.97).catch is not None
    beyond = analysis.maximum(5.99)
    assert beyond.catch is None and beyond.effort is None
    assert "keeps rising" in str(beyond.reason)


def test_a_fitted_decay_gives_no_maximum(aurita):
    maximum = analyse(aurita, 0.00013, fit_decay=True, target="catch").maximum(5.1)
    assert maximum.catch is None
    assert maximum.share_without > 0.5


def test_the_later_landings_are_faos(real_data):
    table = np.genfromtxt(real_data / "fao_senegal_landings.csv", delimiter=",", names=True)
    high = table[(table["year"] >= since.HIGH_YEARS[0]) & (table["year"] <= since.HIGH_YEARS[1])]
    landed = {"aurita": high["round_sardinella"], "spp": high["round_sardinella"] + high["flat_sardinella"]}
    assert {name: round(tonnes.mean()) for name, tonnes in landed.items()} == since.MEAN_T
    assert table["round_sardinella"][table["year"] == since.FALL_YEAR].tolist() == [since.ROUND_IN_FALL_T]
