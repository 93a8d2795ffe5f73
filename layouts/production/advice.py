"""What a constant catch does to the stock: the fan of biomass, and the chances by catch and year."""

import numpy as np

from engine.production.state_space.advice import Advice, Outlook
from layouts import charts, theme
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Table
from layouts.production import status
from layouts.production.study import ProductionStudy, chance, chance_in_words

_MOST_COLUMNS = 10


def fan(study: ProductionStudy, ahead: Outlook, catch: float) -> Chart:
    inner = status.middle_half(study, ahead.years, ahead.middle_half)
    caption = tr("The bands hold the uncertainty of the fit, and good and bad years to come.")
    if ahead.chance_short >= 0.01:
        short = chance_in_words(ahead.chance_short)
        caption += " " + tr("The chance that the stock runs out under this catch is {chance}.", chance=short)
    title = tr("Biomass, with a catch of {catch} a year", catch=study.amount(catch, 4))
    return status.projected_biomass(study, ahead, title, f"{caption} {study.reservation}".strip(), inner)


def chances(study: ProductionStudy, ahead: Outlook, catch: float, wanted: float) -> Chart:
    years = ahead.years
    above, under, both = (100 * values for values in ahead.chances)
    traces = [
        charts.line(tr("Not overfished"), years, above, theme.colour(4), width=6),
        charts.line(tr("No overfishing"), years, under, theme.ACCENT, dash="dot", width=1.6),
        charts.line(tr("Healthy"), years, both, theme.INK) | {"mode": "lines+markers", "marker": {"size": 5}},
    ]
    title = tr("Chances, with a catch of {catch} a year", catch=study.amount(catch, 4))
    rule = charts.rule(y=100 * wanted, label=tr("wanted"))
    axes = study.over_time(tr("Chance (%)"), y={"range": [0, 103]}, shapes=[rule])
    axes["xaxis"]["dtick"] = 1 + len(years) // 7
    return Chart("chances", title, traces, axes, width="half", caption=study.reservation)


def matrices(study: ProductionStudy, advised: Advice) -> list[Table]:
    """The Kobe strategy matrices of the tuna commissions."""
    horizon = advised.chances.both.shape[1]
    columns = np.arange(horizon)[:: -(1 + (horizon - 1) // _MOST_COLUMNS)][::-1]
    header = [study.catch_title, *(str(advised.year - horizon + 1 + column) for column in columns)]
    titles = {
        "both": tr("Chance of a healthy stock, by catch and year"),
        "above": tr("Chance that the stock is not overfished"),
        "under": tr("Chance of no overfishing"),
    }
    caption = tr("In blue, {chance} or more.", chance=percent(advised.chance))

    def cell(share: float) -> Cell:
        return Cell(chance(share), share, "gain" if share >= advised.chance else "")

    return [
        Table(
            f"chance-{key}",
            title,
            header,
            [
                [Cell(number(catch), catch), *map(cell, row[columns].tolist())]
                for catch, row in zip(advised.catches, getattr(advised.chances, key), strict=True)
            ],
            caption=f"{caption} {study.reservation}".strip(),
        )
        for key, title in titles.items()
    ]
