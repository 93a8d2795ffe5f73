"""The options on how a fishery responds, and the `Responses` that they stand for."""

from callbacks.options import Named, Number, Options, Switch, option
from data.fleet.responses import ENTRY, INDUSTRY_COST, MADE_UP, PRICE_FLEXIBILITY, usual_responses
from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import MAX_ENTRY, MAX_FLEXIBILITY, NO_RESPONSES, Responses
from engine.fleet.policy.case import check_among
from layouts.fleet_words import is_senegal

_SHARE = Number(0, 1, "SHARE")


class ResponseOptions(Options):
    """how the fishery responds"""

    responses: bool = option(
        Switch(),
        False,
        "use the tab's assumptions for all five below; each can also be given alone, or on top of these",
        advised=True,
    )
    made_up: float | None = option(
        _SHARE, None, f"the share of closed days that boats make up in open months (the tab's: {MADE_UP})"
    )
    price_flexibility: float | None = option(
        Number(0, MAX_FLEXIBILITY),
        None,
        f"the per cent by which a beach price falls for 1 % more landings (the tab's: {PRICE_FLEXIBILITY})",
    )
    entry: float | None = option(
        Number(0, MAX_ENTRY),
        None,
        f"the per cent by which a fleet grows for 1 % more income a boat (the tab's: {ENTRY})",
        unit="a year",
    )
    industry_cost: float | None = option(
        _SHARE,
        None,
        f"industry's costs, as a share of catch value (the tab's: {INDUSTRY_COST}, if the model has none)",
    )
    reach: tuple[tuple[str, float], ...] = option(
        Named("STOCK", _SHARE, optional=True),
        (),
        "the share of the industrial catch of a stock that the rules reach; with no name, of every stock",
        repeats=True,
    )


def advised_responses(model: Model) -> Responses:
    return usual_responses(model, virtual_industry=is_senegal(model))


def responses_of(options: ResponseOptions, model: Model, otherwise: Responses = NO_RESPONSES) -> Responses:
    """The values given, on top of the tab's assumptions or else of `otherwise`."""
    base, stocks = advised_responses(model) if options.responses else otherwise, [s.id for s in model.stocks]
    given = dict(options.reach)
    reach = dict.fromkeys(stocks, given.pop("")) if "" in given else dict(base.reach)
    for stock in given:
        check_among("reach", stock, stocks)
    values = {name: getattr(options, name) for name in Responses.model_fields if name != "reach"}
    values = {name: value for name, value in values.items() if value is not None}
    return base.model_copy(update={**values, "reach": tuple((reach | given).items())})
