"""How a fishery responds, unless the user says otherwise. `docs/methods/policy.md` gives the reasons."""

from data.fleet.files import MODELS
from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import Responses

# All four are assumed.
MADE_UP, PRICE_FLEXIBILITY, ENTRY, INDUSTRY_COST = 0.5, 0.3, 0.2, 0.7

# The share of the virtual fleet's catch that Senegal's rules can reach. Where FAO FishStat 2025.1.0 has the
# stock, it is Senegal's mean reported landings in 1988–92 over that fleet's catch in 1994–2003, in tonnes.
_SENEGAL_REACH = {
    "false_scad": 0.08,  # 3 706 of 45 698
    "horse_mackerels": 0.08,  # the same fish, in the 1991 models
    "bluefish": 0.05,  # 498 of 9 168
    "octopus": 0.63,  # 6 425 of 10 185
    "coastal_seabreams": 0.68,  # red pandora, reported from 1990: 5 565 of 8 132
    "white_grouper": 0.65,  # assumed: all groupers together, 4 636 of 3 531, only show that it could be 1
    "round_sardinella": 1.0,  # reported landings are far above the fleet's
    "sardinellas": 1.0,
    "beyond_senegal": 0.0,
}
_UNREPORTED_REACH = 0.5  # assumed


def usual_responses(model: Model) -> Responses:
    """A user's own industrial fleets are taken to be within reach, and to have the costs that they state."""
    fleets = [fleet for fleet in model.strategies if fleet not in model.artisanal]
    tactics = [t for t in model.tactics if t.fishing and any(t.id in fleet.tactics for fleet in fleets)]
    caught = {catch.stock for tactic in tactics for catch in tactic.catches}
    virtual = [stock.id for stock in model.stocks if stock.id in caught and model.id in MODELS]
    return Responses(
        made_up=MADE_UP,
        price_flexibility=PRICE_FLEXIBILITY,
        entry=ENTRY,
        reach=tuple((stock, _SENEGAL_REACH.get(stock, _UNREPORTED_REACH)) for stock in virtual),
        industry_cost=INDUSTRY_COST if tactics and not any(tactic.cost > 0 for tactic in tactics) else None,
    )
