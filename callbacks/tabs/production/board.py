"""Production on a room's board: each pair's harvest rule, by its catch and its risk of collapse."""

from callbacks.boards.declaration import Frontier, OnBoard
from callbacks.tabs.production.runs import once_fitted
from callbacks.tabs.production.state import ProductionState, managed_stock
from callbacks.tabs.production.views import is_by_rule
from engine.messages import InputError
from engine.production.state_space.trials import Performance, tuned
from layouts import charts
from layouts.board.study import Point
from layouts.language import tr
from layouts.production import comparison, managed
from layouts.production.managed import ManagedStock


def _stock(state: ProductionState) -> ManagedStock:
    if not is_by_rule(state):
        raise InputError("A board compares harvest rules. Choose the state-space model and a rule first.")
    with once_fitted():
        return managed_stock(state)


def _point(state: ProductionState) -> Point:
    stock = _stock(state)
    return Point(comparison.trade_off(stock), managed.rule_in_brief(stock.rule), managed.shortcoming(stock))


def _frontier(state: ProductionState) -> Frontier[ProductionState]:
    def following(found: Performance) -> ProductionState:
        rule = found.rule
        return state.but(rule=rule.kind, rate=rule.rate, trigger=None, max_change_pct=100 * rule.max_change)

    stock = _stock(state)
    tried = [found for rates in stock.bench.frontiers.values() for found in rates]
    unbeaten: list[Performance] = []
    for found in sorted(tried, key=lambda found: (found.risk, -found.mean_catch)):
        if not unbeaten or found.mean_catch > unbeaten[-1].mean_catch:
            unbeaten.append(found)
    best = tuned(tried, stock.goals)
    return Frontier(list(map(following, unbeaten)), best and following(best), tr("Tuned to your goals"))


BOARD = OnBoard(
    option=("rule", "rate", "trigger", "max_change_pct"),
    goals=("chance_pct", "risk_pct", "level", "catch", "horizon", "by_year"),
    point=_point,
    frontier=_frontier,
    rules=lambda state: [charts.rule(x=state.risk_pct, label=tr("limit"))],
)
