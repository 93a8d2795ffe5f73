"""The colours of every chart."""

INK = "#1d2b33"  # data points
MAIN = "#0b6485"  # the scenario, or the fitted line
ACCENT = "#c75b00"  # what is set beside it
BASELINE = "#7d8b94"
GAIN = "#2166ac"
LOSS = "#b8500a"

# Paul Tol's "muted" scheme and Okabe and Ito's, both drawn for colour-blind readers.
PALETTE = (
    "#0072b2", "#d55e00", "#009e73", "#882255", "#56b4e9", "#999933", "#aa4499",
    "#332288", "#e69f00", "#44aa99", "#cc6677", "#117733", "#6b4226",
)  # fmt: skip

DIVERGING = ((0.0, LOSS), (0.25, "#f0b27a"), (0.5, "#f7f7f5"), (0.75, "#92c5de"), (1.0, GAIN))
SEQUENTIAL = ((0.0, "#f4f9f4"), (0.35, "#a8d8cf"), (0.7, "#3f97b0"), (1.0, "#123c69"))


def colour(index: int) -> str:
    """The colour of the stock, fleet or series at this position in its model."""
    return PALETTE[index % len(PALETTE)]


def faded(hex_colour: str, opacity: float = 0.18) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
