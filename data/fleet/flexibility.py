"""The two sets of strategies of Laloë & Samba (1991)."""

from data.fleet.files import load_model
from engine.fleet.model.fishery import Strategy

FLEXIBLE, NARROW = "senegal-1991", "senegal-1991-narrow"

# The rows of Table 5 that `senegal-1991-narrow` corrects, as they stand in the scanned paper.
TABLE_5_AS_SCANNED: dict[str, tuple[str, ...]] = {
    "ice_canoes": ("northern_ice_line", "other_work"),
    "ice_seiners": ("southern_ice_line", "other_work_ice"),
    "seiners": ("southern_seine", "other_work_seines"),
}


def canoe_strategies() -> list[Strategy]:
    return [strategy for strategy in load_model(NARROW).strategies if not strategy.industrial]
