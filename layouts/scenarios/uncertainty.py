"""The scenario over a set of plausible models: bands, and what they agree on."""

from collections.abc import Sequence

import numpy as np

from engine.fleet.ensemble import COLLAPSE, band
from engine.fleet.outlook import Spread, spread
from engine.fleet.results import Output
from engine.fleet.simulation import Prepared
from layouts import charts
from layouts.fleet_words import name_of
from layouts.language import listed, percent, tr
from layouts.panels import Json
from layouts.scenarios.answer import stratum_options
from layouts.scenarios.study import Study


def spread_of(chosen: Study, members: Sequence[Prepared], outputs: Sequence[Output]) -> Spread | None:
    stratum = chosen.stratum or None
    return spread(members, chosen.scenario, outputs, stratum, yearly=chosen.yearly) if members else None


def band_traces(chosen: Study, spreads: Spread, output: Output, colour: str) -> list[Json]:
    frame = chosen.frame
    low, _, high = band(frame.cut(spreads.scenario[output]) / frame.unit(output)[1])
    return charts.band(tr("Plausible range"), frame.times, low, high, colour)


def agreement(chosen: Study, spreads: Spread, revenue: Output) -> list[str]:
    """In sentences: the sign of the change in revenue, and the catches that collapse."""
    count, sentences = spreads.members, []
    changes = spreads.last_year_change[revenue]
    if np.any(changes):
        low, _, high = map(float, band(changes))
        facts = {"count": count, "low": percent(low, signed=True), "high": percent(high, signed=True)}
        falls, rises = int(np.sum(changes < 0)), int(np.sum(changes > 0))
        if falls > rises:
            sentences.append(
                tr(
                    "Net revenue falls in {n} of {count} plausible models ({low} to {high}).",
                    n=falls,
                    **facts,
                )
            )
        else:
            sentences.append(
                tr(
                    "Net revenue rises in {n} of {count} plausible models ({low} to {high}).",
                    n=rises,
                    **facts,
                )
            )
    names = {stock.id: name_of(stock) for stock in chosen.model.stocks}
    collapsing = sorted(((n, stock) for stock, n in spreads.collapses.items() if n), reverse=True)
    stratum = stratum_options(chosen)[chosen.stratum]
    for n, stock in collapsing[:1]:
        sentences.append(
            tr(
                "{stratum}: catches of {stock} collapse in {n} of {count} plausible models.",
                stratum=stratum,
                stock=names[stock],
                n=n,
                count=count,
            )
        )
    if others := [tr("{stock} in {n}", stock=names[stock], n=n) for n, stock in collapsing[1:]]:
        sentences.append(tr("So do those of {others}.", others=listed(others)))
    if spreads.collapses and not collapsing:
        sentences.append(
            tr(
                "{stratum}: no catch collapses in any of {count} plausible models.",
                stratum=stratum,
                count=count,
            )
        )
    return sentences


def meaning(chosen: Study) -> str:
    if not chosen.bundled:
        members = tr(
            "The plausible models fit the series about equally well; their range is not a probability."
        )
    else:
        members = tr(
            "The plausible models vary what the paper leaves out: a range of assumptions, not a probability. "
            "Half have each of its two refuges for false scad, which largely decides whether that collapses."
        )
    terms = tr(
        "Ranges hold the middle 90% of them. A collapse is a catch a trip under {share} of the baseline's "
        "in {year}.",
        share=percent(COLLAPSE),
        year=chosen.until,
    )
    return f"{members} {terms}"
