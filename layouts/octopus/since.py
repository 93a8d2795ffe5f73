"""What happened to the octopus fishery after the paper's years."""

from data.octopus import since
from layouts.language import number, percent, tr
from layouts.panels import Text


def what_happened() -> Text:
    first, last = since.LATER_YEARS
    facts = tr(
        "{boom_year} was a boom that has not returned. Senegal reported {boom} t of octopus that year, and "
        "{mean} t a year in {first}–{last}. The best later year, {best_year}, reached {share} of it.",
        boom_year=since.BOOM_YEAR,
        boom=number(since.BOOM_T),
        mean=number(since.LATER_MEAN_T, 2),
        first=first,
        last=last,
        best_year=since.BEST_LATER_YEAR,
        share=percent(since.BEST_LATER_T / since.BOOM_T),
    )
    lesson = tr("To judge the options on more ordinary years, turn on “Count each year the same”.")
    source = tr("Source: FAO, FishStat global capture production, release 2025.1.0.")
    return Text("since", tr("What happened since"), [f"{facts} {lesson}"], caption=source)
