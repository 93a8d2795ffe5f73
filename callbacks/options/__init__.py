"""Each option is declared once. Its flag, Python argument, tab's field and manual entry follow from that.

    class GrowthOptions(Options):
        command = "growth"
        rate: float = option(Number(0, 10), 0.5, "the stock's growth rate", unit="a year")

`callbacks/analyses/` holds the declarations, and docs/architecture.md the recipe for adding one.
"""

from callbacks.options.declaring import Option, option, when
from callbacks.options.kinds import (
    Commas,
    Either,
    File,
    Named,
    Number,
    OneOf,
    Parts,
    Section,
    Spaced,
    Switch,
    Table,
    Text,
    Whole,
    refusal,
)
from callbacks.options.values import Options

__all__ = [
    "Commas",
    "Either",
    "File",
    "Named",
    "Number",
    "OneOf",
    "Option",
    "Options",
    "Parts",
    "Section",
    "Spaced",
    "Switch",
    "Table",
    "Text",
    "Whole",
    "option",
    "refusal",
    "when",
]
