"""A change of units changes no conclusion, from the file's default decay to the ranking."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.wind.series import read_wind
from engine.wind.analysis import analyse
from engine.wind.policies import compare_policies

factors = st.integers(-60, 60).map(lambda tenths: 10 ** (tenths / 10))


def conclusions(study, catch_unit, effort_unit, **options):
    analysis = analyse(study.series, study.decay, **options)
    fit, ranking = analysis.fit, analysis.ranking
    target_unit = catch_unit if fit.target == "catch" else catch_unit / effort_unit
    numbers = [study.decay * effort_unit, fit.surface.decay * effort_unit, fit.r_squared]
    words = [rival.key for rival in ranking.rivals] + [
        m.template for m in analysis.warnings + ranking.verdict
    ]
    for maximum in map(analysis.maximum, study.winds):
        numbers += [maximum.share_without, *(value / catch_unit for value in maximum.catch or ())]
        numbers += [value / effort_unit for value in maximum.effort or ()]
        words += [maximum.reason, *(warning.template for warning in maximum.warnings)]
    for rival in ranking.rivals:
        numbers += [rival.error / target_unit, (rival.peak(study.winds[0]) or [0])[0] / catch_unit]
    numbers += [ranking.tied, compare_policies(fit.surface, study.series.wind, study.last_effort).gain]
    return numbers, words


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"target": "catch"}, {"fit_decay": True}], ids=str)
@settings(max_examples=6)
@given(catch=factors, effort=factors, wind=factors, zero=st.floats(-300, 300))
def test_units_change_no_conclusion(as_file, columns, options, catch, effort, wind, zero):
    converted = {
        "year": columns["year"],
        "catch": columns["catch"] * catch,
        "effort": columns["effort"] * effort,
        "wind": (columns["wind"] + zero) * wind,
    }
    numbers, words = conclusions(read_wind(as_file(columns)), 1, 1, **options)
    new_numbers, new_words = conclusions(read_wind(as_file(converted)), catch, effort, **options)
    assert new_numbers == pytest.approx(numbers, rel=1e-4)
    assert new_words == words
