import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from data.production.examples import paper_example, paper_stock
from engine.production.stock import Stock

shapes = st.one_of(
    st.tuples(st.sampled_from([1.0, 2.0, 1 + 1e-9]) | st.floats(0.3, 5), st.just(0.0)),
    st.tuples(st.just(2.0), st.floats(0, 0.9)),
)
stocks = st.builds(
    lambda r, start, shape: Stock(r, 1000.0, 1000 * start, *shape, q=0.01),
    st.floats(0.05, 3),
    st.floats(0.05, 1.4),
    shapes,
)


def production(stock, biomass):
    share = biomass / stock.K
    if abs(stock.m - 1) < 1e-7:
        return -stock.r * biomass * np.log(share)
    return stock.r / (stock.m - 1) * biomass * (1 - share ** (stock.m - 1))


def integrate(stock, efforts):
    def slope(_, state, effort):
        caught = stock.q * effort * max(state[0] - stock.alpha * stock.K, 0)
        return production(stock, state[0]) - caught, caught

    biomass, catches = [stock.B0], []
    for effort in efforts:
        end = solve_ivp(slope, (0, 1), [biomass[-1], 0], args=(effort,), rtol=1e-10, atol=1e-12).y[:, -1]
        biomass.append(end[0])
        catches.append(end[1])
    return biomass, catches


def test_the_papers_fifteen_catches_are_met_within_two_percent():
    printed = paper_example().series
    assert paper_stock().under_effort(printed.effort).catch == pytest.approx(printed.catch, rel=0.02)
    assert (paper_stock().msy, paper_stock().effort_msy) == pytest.approx((500, 188))


@given(stocks, st.lists(st.just(0.0) | st.floats(0, 300), min_size=1, max_size=4))
def test_effort_driven_trajectories_match_a_numerical_solver(stock, efforts):
    biomass, catches = integrate(stock, efforts)
    trajectory = stock.under_effort(efforts)
    assert trajectory.biomass == pytest.approx(biomass, rel=1e-6, abs=1e-5)
    assert trajectory.catch == pytest.approx(catches, rel=1e-6, abs=1e-5)


def test_effort_that_exactly_cancels_growth():
    stock = Stock(0.5, 1000, 800, q=0.01)
    assert stock.under_effort([50.0]).biomass[1] == pytest.approx(800 / (1 + 0.5 * 0.8))


@given(stocks, st.floats(0, 100))
def test_at_equilibrium_catch_equals_production(stock, effort):
    biomass, catch, cpue = (values[0] for values in stock.equilibrium([effort]))
    assert catch == pytest.approx(production(stock, biomass) if biomass > 1e-200 else 0, abs=1e-4)
    assert catch == pytest.approx(effort * cpue)


@given(stocks)
def test_msy_is_the_top_of_what_can_be_reached(stock):
    bounds = (max(stock.alpha * stock.K, 1e-6), stock.K)
    top = minimize_scalar(lambda b: -production(stock, b), bounds=bounds, options={"xatol": 1e-7})
    assert (stock.msy, stock.b_msy) == pytest.approx((-top.fun, top.x), rel=1e-3)
    if stock.alpha < 0.49:
        assert stock.equilibrium([stock.effort_msy]).catch[0] == pytest.approx(stock.msy)


@given(stocks.filter(lambda stock: stock.r < 0.6), st.lists(st.floats(0, 600), min_size=1, max_size=8))
def test_the_annual_model_removes_what_it_catches_and_no_more_than_there_is(stock, wanted):
    biomass, caught = stock.under_catch(wanted)
    assert biomass[1:] == pytest.approx(biomass[:-1] + production(stock, biomass[:-1]) - caught, abs=0.02)
    assert (caught <= np.array(wanted) + 1e-9).all()
    assert biomass.min() >= min(stock.B0, stock.alpha * stock.K) * (1 - 1e-9)


def test_a_refuge_goes_with_schaefers_shape_only():
    with pytest.raises(ValueError, match="m = 2"):
        Stock(0.5, 1000, 800, m=1, alpha=0.2)
