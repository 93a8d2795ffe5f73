"""How depleted each stock is, and how that is known."""

import numpy as np

from engine.fleet.fitting.procedure import Outcome
from engine.fleet.model.quality import OVERFISHED, Status
from engine.messages import translatable
from layouts import charts, theme
from layouts.fleet_words import name_of, title_of
from layouts.language import capitalised, percent, tr
from layouts.panels import Cell, Chart, Json, KeyFigure, Panel, Table, TableRow, Width

BASES = {
    "series": translatable("its catch rates"),
    "user": translatable("what you know"),
    "nothing": translatable("nothing: the series cannot tell"),
}


def _places(outcome: Outcome) -> dict[str, int]:
    return {stock.id: k for k, stock in enumerate(outcome.fit.model.stocks)}


def by_concern(outcome: Outcome) -> list[Status]:
    """Overfished stocks first, then those that probably are, then unknown ones; in each, by their worth."""
    places, prices = _places(outcome), [stock.price for stock in outcome.fit.model.stocks]
    worth = outcome.surveyed_catches * prices

    def concern(status: Status) -> tuple[bool, bool, bool, float]:
        return bool(status.overfished), _is_low(status), _is_open(status), worth[places[status.stock]]

    return sorted(outcome.quality.status, key=concern, reverse=True)


def _is_open(status: Status) -> bool:
    """Whether its range is too wide, or too near the line, to lean either way."""
    if status.overfished is not None:
        return False
    return status.basis == "nothing" or min(OVERFISHED - status.low, status.high - OVERFISHED) > 0.15


def _is_low(status: Status) -> bool:
    return status.central < OVERFISHED and not _is_open(status)


def headline(outcome: Outcome) -> tuple[str, str]:
    """The sentence on the stock of most concern, and its doubt."""
    status = by_concern(outcome)[0]
    facts = {
        "stock": name_of(outcome.fit.model.stocks[_places(outcome)[status.stock]]),
        "share": percent(status.central),
        "year": str(outcome.comparison.observations.last_year),
    }
    ends = {"low": percent(status.low), "high": percent(status.high)}
    if _is_open(status):
        unknown = tr("It is not known whether {stock} is overfished.", stock=facts["stock"])
        if status.basis == "user":
            return unknown, tr("Given what you know, it is at {low} to {high} of capacity.", **ends)
        return unknown, tr("The series allow {low} to {high} of capacity. Add what you know.", **ends)
    if status.overfished is None:
        low = tr("{stock} is probably overfished, at {share} of capacity in {year}.", **facts)
        high = tr("{stock} is probably not overfished, at {share} of capacity in {year}.", **facts)
    else:
        low = tr("{stock} is overfished, at {share} of capacity in {year}.", **facts)
        high = tr("{stock} is not overfished, at {share} of capacity in {year}.", **facts)
    doubt = (
        tr("Given what you know, it is at {low} to {high} of capacity.", **ends)
        if status.basis == "user"
        else tr("The series allow {low} to {high}.", **ends)
    )
    return capitalised(low if _is_low(status) else high), doubt


def tally(outcome: Outcome) -> KeyFigure:
    stocks = outcome.quality.status
    low, unknown = sum(map(_is_low, stocks)), sum(map(_is_open, stocks))
    return KeyFigure(
        tr("Likely overfished"),
        tr("{count} of {total}", count=low, total=len(stocks)),
        tr("unknown: {count}", count=unknown) if unknown else "",
        "loss" if low else "",
    )


def panels(outcome: Outcome) -> list[Panel]:
    """The stock of most concern in large, then all of them."""
    places = _places(outcome)
    first, *others = [places[status.stock] for status in by_concern(outcome)] or places.values()
    if not outcome.quality.status:
        return [history(outcome, k, "third") for k in (first, *others)]
    if not others:
        return [history(outcome, first, "full"), table(outcome)]
    small = [history(outcome, k, "half" if len(others) < 3 else "third") for k in others]
    return [history(outcome, first, "wide"), _last_year(outcome), table(outcome), *small]


def history(outcome: Outcome, k: int, width: Width) -> Chart:
    stock, seen, colour = outcome.fit.model.stocks[k], outcome.comparison.observations, theme.colour(k)
    years, spread = np.arange(seen.first_year, seen.last_year + 1), outcome.depletion_band(k)
    traces: list[Json] = []
    if spread:
        traces += charts.band(tr("Middle 90 %"), years, 100 * spread.low, 100 * spread.high, colour)
    assessment = outcome.comparison.assessments.get(k)
    if assessment and spread:
        traces.append(charts.line(tr("Median"), years, 100 * spread.median, colour))
    else:
        traces.append(charts.line(tr("The model"), years, 100 * outcome.depletion[:, k], colour))
    limit = np.full(len(years), 100 * OVERFISHED)
    traces.append(charts.line(tr("Overfished below"), years, limit, theme.BASELINE, dash="dot", width=1.2))
    caption = tr("From the starting model and its fit. This stock was not assessed.")
    if assessment and spread:
        status = next(one for one in outcome.quality.status if one.stock == stock.id)
        caption = tr("Known from: {basis}.", basis=tr(BASES[status.basis]))
        rates = assessment.seen.index * spread.median.mean()
        traces.append(charts.points(tr("Catch rates, to scale"), years, 100 * rates, theme.INK, size=5))
    layout = charts.by_year(
        tr("% of carrying capacity"),
        y={"autorangeoptions": {"include": [0, 100]}},
    )
    title = tr("{stock}: biomass", stock=title_of(stock))
    return Chart(f"status-{k}", title, traces, layout, caption=caption, width=width, subject=stock.id)


def _last_year(outcome: Outcome) -> Chart:
    places, stocks = _places(outcome), by_concern(outcome)[::-1]
    names = [title_of(outcome.fit.model.stocks[places[status.stock]]) for status in stocks]
    low, central, high = 100 * np.array([(one.low, one.central, one.high) for one in stocks]).T
    ranges = {"type": "data", "array": high - central, "arrayminus": central - low, "color": theme.BASELINE}
    dots = charts.points(
        tr("The model"), central, names, size=11, error_x=ranges | {"width": 0}, showlegend=False
    )
    dots["marker"]["color"] = [theme.colour(places[status.stock]) for status in stocks]
    layout = charts.axes(
        tr("% of carrying capacity"),
        tr("Stock"),
        x={"range": [0, 105]},
        y={"type": "category", "range": [-0.7, len(names) - 0.3]},
        shapes=[charts.rule(x=100 * OVERFISHED)],
    )
    title = tr("All stocks in {year}", year=str(outcome.comparison.observations.last_year))
    return Chart("status", title, [dots], layout, width="third")


def table(outcome: Outcome) -> Table:
    places, comparison = _places(outcome), outcome.comparison
    header = [
        tr("Stock"),
        tr("Share of capacity"),
        tr("Low"),
        tr("High"),
        tr("Known from"),
        tr("Catch rates against their peak"),
    ]
    rows: list[TableRow] = []
    for status in by_concern(outcome):
        fall = comparison.assessments[places[status.stock]].seen.share_of_peak - 1
        shares = (Cell(percent(share), share) for share in (status.central, status.low, status.high))
        name = title_of(outcome.fit.model.stocks[places[status.stock]])
        rows.append((name, *shares, tr(BASES[status.basis]), Cell(percent(fall, signed=True), fall)))
    title = tr("Status in {year}", year=str(comparison.observations.last_year))
    caption = tr("Low and high bound the middle 90 %. Catch rates are means over three years and all gears.")
    return Table("statuses", title, header, rows, caption=caption)
