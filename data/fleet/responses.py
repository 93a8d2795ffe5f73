"""How a fishery responds, unless the user says otherwise. `docs/methods/policy.md` gives the reasons."""

from engine.fleet.model.fishery import Model
from engine.fleet.model.responses import Responses
from engine.fleet.policy.measures import Sectors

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


def usual_responses(model: Model, *, virtual_industry: bool = False) -> Responses:
    """Only Senegal's `virtual_industry` is partly beyond reach. A fleet that states its costs keeps them."""
    sectors = Sectors(model)
    virtual = sectors.industrial_stocks if virtual_industry else ()
    return Responses(
        made_up=MADE_UP,
        price_flexibility=PRICE_FLEXIBILITY,
        entry=ENTRY,
        reach=tuple((stock, _SENEGAL_REACH.get(stock, _UNREPORTED_REACH)) for stock in virtual),
        industry_cost=INDUSTRY_COST if sectors.costless_industry else None,
    )
