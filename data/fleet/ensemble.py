"""The bundled ensemble: `senegal-2001` under other values of what the paper does not give."""

from functools import cache

import orjson

from data.fleet.files import BUNDLED, DEFAULT_MODEL, load_model
from engine.fleet.ensemble import Variation, varied
from engine.fleet.model import Model
from engine.fleet.simulation import Prepared, prepare

FILE = BUNDLED / "senegal-2001-ensemble.json"
VARIANTS = (DEFAULT_MODEL, "senegal-2001-low-refuge")
PRINTED_PAIR = ("coastal_seabream_line_kayar", "false_scad")  # the one pair whose u0 the paper gives


def bundled_ensemble(model: Model) -> tuple[Prepared, ...]:
    """The 100 members for either Senegal 2001 model, and none for any other, edited copies included.

    They are a range of assumptions, not a sample from a probability distribution.
    """
    return _members() if any(model == load_model(name) for name in VARIANTS) else ()


@cache
def _members() -> tuple[Prepared, ...]:
    variants = {name: prepare(load_model(name)) for name in VARIANTS}
    return tuple(
        varied(variants[member.pop("variant")], Variation(**member), [PRINTED_PAIR])
        for member in orjson.loads(FILE.read_bytes())["members"]
    )
