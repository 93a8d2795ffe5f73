"""What happened to the sardinella fishery after the paper's years."""

from data.wind import since
from data.wind.paper import MAXIMA
from layouts.language import number, tr
from layouts.panels import Text


def what_happened() -> Text:
    first, last = since.HIGH_YEARS
    rise = tr(
        "Landings rose far past these maxima, over a wider area than the paper's. In {first}–{last} Senegal "
        "reported {round} t a year of round sardinella and {both} t of both species, where the paper's "
        "highest maxima are {round_maximum} t and {both_maximum} t.",
        first=first,
        last=last,
        round=number(since.MEAN_T["aurita"]),
        both=number(since.MEAN_T["spp"]),
        round_maximum=number(MAXIMA["aurita"][1]),
        both_maximum=number(MAXIMA["spp"][1]),
    )
    fall = tr(
        "Round sardinella then fell to {landed} t in {year}. "
        "This model can show neither the rise nor the fall.",
        landed=number(since.ROUND_IN_FALL_T),
        year=since.FALL_YEAR,
    )
    source = tr("Source: FAO, FishStat global capture production, release 2025.1.0.")
    return Text("since", tr("What happened since"), [f"{rise} {fall}"], caption=source, width="half")
