"""The Flexibility tab's controls."""

from data.fleet.files import load_model
from data.fleet.flexibility import FLEXIBLE, NARROW, TABLE_5_AS_SCANNED, canoe_strategies
from engine.fleet.model.fishery import Strategy
from engine.fleet.studies.equal_returns import STOCK_A, STOCK_B
from layouts.controls import Button, Choice, Control, Group, Note, Row, Several, Slider
from layouts.fleet_words import options, title_of
from layouts.language import tr


def tactic_ticks() -> list[Control]:
    starts = [Button(tr("Narrow"), "start_from", "narrow"), Button(tr("Flexible"), "start_from", "flexible")]
    misread = tr(
        "Three rows of the paper's table of narrow fleets look wrong in our copy, and are corrected."
    )
    return [
        Group(tr("Start from the paper's fleets"), [Row(starts)]),
        Note(tr("Then tick each fleet's tactics, or ways to fish.")),
        *map(_ticks, canoe_strategies()),
        Group(tr("Gear and stock charted"), gear_and_stock(), folded=True),
        Group(
            tr("Go further"),
            [
                Button(tr("Use in scenarios"), "use_in_scenarios"),
                Button(tr("Save the model"), "save_model"),
                Note(misread),
                Button(tr("Undo those corrections"), "start_from", "scanned"),
            ],
            folded=True,
        ),
    ]


def _ticks(strategy: Strategy) -> Group:
    """Any canoe tactic, and the non-fishing options that either of the paper's tables gives the strategy."""
    model = load_model(FLEXIBLE)
    flexible = next(s.tactics for s in model.strategies if s.id == strategy.id)
    own = {*flexible, *TABLE_5_AS_SCANNED.get(strategy.id, ())}
    offered = sorted(
        (t for t in model.tactics if t.stratum or t.id in own), key=lambda t: t.id not in flexible
    )
    labels = {tactic.id: title_of(tactic) + " ★" * (tactic.id in flexible) for tactic in offered}
    ticks = Several(strategy.id, tr("Tactics"), labels, ticks=True, fallback=list(strategy.tactics))
    note = Note(
        tr("{units:,.0f} units. A star marks the tactics that they have when flexible.", units=strategy.units)
    )
    return Group(title_of(strategy), [ticks, note], folded=True, key=strategy.id)


def two_stock_sliders() -> list[Control]:
    rate = tr("a year")
    return [
        Slider("units", tr("Fishing units"), 0, 400, 1, tr("units")),
        Group(
            tr("Stock A, all within reach"),
            [Slider("growth_a", tr("Growth rate of A"), 0.1, 2, 0.01, rate, paper=STOCK_A.growth_rate)],
        ),
        Group(
            tr("Stock B, with a refuge"),
            [
                Slider("refuge_b", tr("Unfished biomass out of reach"), 0, 60, 1, "%", 100 * STOCK_B.refuge),
                Slider("growth_b", tr("Growth rate of B"), 0.1, 2, 0.01, rate, paper=STOCK_B.growth_rate),
                Slider("price_b", tr("Price of B over that of A"), 0.25, 4, 0.05, "×", paper=STOCK_B.price),
            ],
        ),
    ]


def gear_and_stock() -> list[Control]:
    model = load_model(NARROW)
    return [
        Choice("stratum", tr("Gear"), options(model.strata)),
        Choice("stock", tr("Stock"), options(model.stocks)),
    ]


def fleet_and_step() -> list[Control]:
    return [
        Choice("strategy", tr("Fleet"), options(canoe_strategies())),
        Choice("yearly", tr("Time step"), {True: tr("Year"), False: tr("Month")}, buttons=True),
    ]
