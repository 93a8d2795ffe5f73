"""The options of Flexibility, and the fleets or stocks that they stand for."""

from callbacks.options import Commas, File, Named, Number, Options, Spaced, Switch, Text, option, when
from data.fleet.flexibility import TABLE_5_AS_SCANNED
from engine.fleet.studies.equal_returns import MAX_UNITS, STOCK_A, STOCK_B, Ground

_TWO_STOCKS = when(two_stocks=True)
_GROWTH = Number(0.001, 100)


class _Fleets(Options):
    """the narrow fleets"""

    allow: tuple[tuple[str, tuple[str, ...]], ...] = option(
        Named("STRATEGY", Commas(Text("TACTIC"))),
        (),
        "all that a strategy may use",
        repeats=True,
        unless="two_stocks",
        tab=False,
    )
    as_scanned: bool = option(
        Switch(),
        False,
        "start from the paper's Table 5 without its corrections",
        unless="two_stocks",
        tab=False,
    )
    save: str | None = option(File(), None, "write their model file", unless="two_stocks", tab=False)


class _TwoStocks(Options):
    """the two-stock example"""

    two_stocks: tuple[float, ...] = option(
        Spaced(Number(0, MAX_UNITS, "UNITS")), (), "share out fleets of these sizes", tab=False
    )
    growth_a: float = option(_GROWTH, STOCK_A.growth_rate, "the growth rate of stock A", needs=_TWO_STOCKS)
    growth_b: float = option(_GROWTH, STOCK_B.growth_rate, "the growth rate of stock B", needs=_TWO_STOCKS)
    refuge_b: float = option(
        Number(0, 0.99, "SHARE"),
        STOCK_B.refuge,
        "the share of B's unfished biomass that is out of reach",
        needs=_TWO_STOCKS,
        percent=True,
    )
    price_b: float = option(
        Number(0.001, 1000), STOCK_B.price, "the price of B over that of A", needs=_TWO_STOCKS
    )


class FlexibilityOptions(_Fleets, _TwoStocks):
    command = "flexibility"


def allowed_by(options: FlexibilityOptions) -> dict[str, tuple[str, ...]]:
    """The tactics of each strategy that leaves the corrected Table 5."""
    allowed = dict(TABLE_5_AS_SCANNED) if options.as_scanned else {}
    return allowed | {
        name.strip(): tuple(filter(None, map(str.strip, tactics))) for name, tactics in options.allow
    }


def grounds_of(options: FlexibilityOptions) -> tuple[Ground, Ground]:
    second = Ground(growth_rate=options.growth_b, refuge=options.refuge_b, price=options.price_b)
    return Ground(growth_rate=options.growth_a), second
