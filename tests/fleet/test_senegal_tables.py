"""Tables III to VII of Pech et al. (2001), typed apart from the model files. Catchabilities are ×10⁻⁶."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from data.fleet.ensemble import VARIANTS, bundled_ensemble
from data.fleet.files import load_model
from engine.fleet.simulation import prepare

LETTERS = "abcdefghijkmopqrstuvwxy"
TABLE_3 = [  # B0, Bv, r, price
    (13713, 28919, 0.62, 634),
    (16664, 41103, 0.98, 299),
    (6133, 15505, 0.80, 215),
    (84194, 201096, 1.0, 218),
    (31695, 66324, 0.62, 275),
    (11896, 14683, 0.82, 26),
    (0.25, 0.5, 10, 447),
    (47517, 51808, 0.38, 238),
    (116603, 116984, 2.0, 70),
    (47745, 47841, 2.02, 43),
    (21596, 23905, 0.84, 69),
    (1728, 2654, 1.16, 531),
    (4244, 29989, 0.60, 31),
]
TABLE_4 = [  # N0, N∞, t, p, μ
    (81, 211, 430, 0.01, 0.26),
    (169, 169, 0, 0, 0.41),
    (1311, 1410, 184, 0.01, 0.53),
    (30, 66, 374, 0.01, 0.45),
    (28, 56, 264, 0.1, 0.61),
    (100, 100, 0, 0, 0),
]
TABLE_5 = {  # by the stock's number
    "a": {5: 2.65},
    "b": {1: 2.5, 2: 0.59},
    "c": {1: 0.53, 2: 2.4, 4: 0.82, 6: 3.5},
    "d": {7: 0.75},
    "e": {5: 2.9},
    "f": {3: 8.4},
    "g": {8: 7.6},
    "h": {1: 1.8, 2: 1.4},
    "i": {2: 1.5, 4: 1.5, 6: 2.2},
    "j": {7: 0.58},
    "k": {1: 8.0, 2: 1.7, 4: 0.016, 5: 0.04, 6: 1.3, 7: 0.0005},
    "m": {4: 0.6, 5: 3.3, 9: 1.28, 10: 3.2, 11: 3.5},
    "o": {4: 3.9, 5: 2.5, 9: 1.0, 10: 2.3, 11: 3.7},
    "p": {12: 8.6},
    "q": {6: 8.3, 13: 11.4},
    "r": {12: 22.1},
    "s": {6: 10.5, 13: 4.7},
}
TABLE_6 = {  # q0, then q∞, t and p where it changes
    1: (12.3, 13.9, 104, 0.006),
    2: (28.6, 41.6, 477, 0.0004),
    3: (25,),
    4: (27.3,),
    5: (12.8,),
    6: (1.8, 11.8, 169, 0.05),
    7: (10,),
    9: (0.031,),
    12: (1.7,),
    13: (6.3,),
}
TABLE_7 = [
    *(10046, 2597, 1911, 11059, 10997, 10842, 6687, 356, 6290, 6469, 30560, 5882, 18717),
    *(1987, 653, 21240, 6316, 0, -3647, -12853, -24073, -39022, -6584),
]
SEASONAL_COSTS = {"x": (-5008, 1400, -4967, 300), "y": (2188, -100, 4565, 100)}


@pytest.fixture(params=VARIANTS)
def model(request):
    return load_model(request.param)


def test_stocks_and_fleets(model):
    assert [(s.initial_biomass, s.capacity, s.growth_rate, s.price) for s in model.stocks] == TABLE_3
    parameters = prepare(model).parameters
    assert_allclose(np.column_stack([parameters.units[:, :4], parameters.inertia]), TABLE_4)


def test_catchabilities(model):
    number = {stock.id: index for index, stock in enumerate(model.stocks, 1)}
    tactics = dict(zip(LETTERS, model.tactics, strict=True))
    for letter, tactic in tactics.items():
        found = {number[catch.stock]: 1e6 * catch.catchability for catch in tactic.catches}
        printed = {k: row[0] for k, row in TABLE_6.items()} if letter == "t" else TABLE_5.get(letter, {})
        if (letter, model.id) == ("i", VARIANTS[1]):  # the paper refits this one, and does not print it
            printed = printed | {4: found[4]}
        assert found == pytest.approx(printed), letter
    for catch in tactics["t"].catches:
        trend = (1e6 * catch.trend.final, catch.trend.midpoint, catch.trend.slope) if catch.trend else ()
        assert trend == pytest.approx(TABLE_6[number[catch.stock]][1:])


def test_costs(model):
    assert [tactic.cost for tactic in model.tactics] == TABLE_7
    seasonal = zip(LETTERS, (tactic.cost_harmonics for tactic in model.tactics), strict=True)
    assert {letter: terms for letter, terms in seasonal if terms} == SEASONAL_COSTS


def test_members_vary_nothing_that_is_published(senegal):
    default = prepare(senegal).parameters
    for index, member in enumerate(bundled_ensemble(senegal)):
        changed = {
            name: np.count_nonzero(np.not_equal(value, getattr(default, name)))
            for name, value in member.parameters._asdict().items()
            if name not in ("refuge", "sensitivity", "working_days")
        }
        # The first and final catchability of the refitted pair.
        assert {name: n for name, n in changed.items() if n} == ({"catchability": 2} if index % 2 else {})
