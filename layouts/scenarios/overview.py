"""The Scenarios tab's time series: the overview with its bands, and the paper's two figures."""

from collections.abc import Sequence

import numpy as np

from engine.fleet.outlook import Spread
from engine.fleet.results import Output, Quantity, Run
from engine.fleet.simulation import Prepared
from layouts import theme
from layouts.fleet_words import colours, quantity_name, title_of
from layouts.language import tr
from layouts.panels import Chart, Panel, Text
from layouts.scenarios import uncertainty
from layouts.scenarios.answer import stock_name
from layouts.scenarios.figures import Frame
from layouts.scenarios.study import Study

_OF_STRATUM = (Quantity.TRIPS, Quantity.CATCH, Quantity.REVENUE)
_OF_STOCK = (Quantity.CATCH, Quantity.CPUE, Quantity.BIOMASS)


def _outputs(chosen: Study) -> dict[str, Output]:
    return {
        **{str(quantity): chosen.output(quantity) for quantity in _OF_STRATUM},
        **{f"stock-{quantity}": chosen.output(quantity, chosen.stock) for quantity in _OF_STOCK},
    }


def _overview(chosen: Study, spreads: Spread | None, verdict: str, caption: str = "") -> list[Panel]:
    stock, paint = stock_name(chosen), colours(chosen.model.stocks)[chosen.stock]
    is_caught = not chosen.stratum or chosen.stock in chosen.model.stocks_of(chosen.stratum)
    panels: list[Panel] = []
    for key, output in _outputs(chosen).items():
        colour = paint if output.stock else theme.MAIN
        under = uncertainty.band_traces(chosen, spreads, output, colour) if spreads else ()
        is_nil = output.stock and not is_caught and output.quantity != Quantity.BIOMASS
        panels.append(
            chosen.frame.chart(
                key,
                output,
                of=stock if output.stock else "",
                colour=colour,
                under=under,
                width="third",
                height=215,
                caption=tr("This gear does not catch this stock.") if is_nil else "",
            )
        )
    panels.insert(len(_OF_STRATUM), Text("sure", "", [verdict], caption=caption, highlight=True))
    return panels


def lines(chosen: Study, members: Sequence[Prepared]) -> list[Panel]:
    if not members:
        return _overview(
            chosen,
            None,
            tr("This model comes with no set of plausible models, so there are no bands. A fit gives one."),
        )
    return _overview(chosen, None, tr("Running the plausible models…"), uncertainty.meaning(chosen))


def with_bands(chosen: Study, members: Sequence[Prepared]) -> list[Panel]:
    outputs = _outputs(chosen)
    spreads = uncertainty.spread_of(chosen, members, list(outputs.values()))
    if spreads is None:
        return lines(chosen, members)
    sentences = uncertainty.agreement(chosen, spreads, outputs[Quantity.REVENUE])
    return _overview(chosen, spreads, " ".join(sentences), uncertainty.meaning(chosen))


def paper_figures(chosen: Study, variants: Sequence[Run]) -> list[Panel]:
    """Trips, and ln(1 + catch a trip) of each stock, over all the years and in both variants."""
    model = chosen.model
    frame = Frame(chosen.baseline, chosen.run, chosen.scenario, chosen.yearly, model.first_year)
    runs = [(tr("Scenario"), chosen.run, theme.MAIN)]
    text = tr("Drawn as in Figure 12 of Pech et al. (2001).")
    if variants:
        twelve, thirteen = variants
        runs = [(tr("Figure 13"), thirteen, theme.ACCENT), (tr("Figure 12"), twelve, theme.MAIN)]
        text = tr(
            "The paper's Figures 12 and 13 come from two models that fit 1974–92 equally well. In the "
            "second, less false scad is out of reach of Kayar's hand lines. The survey series that the "
            "paper draws beside them are unpublished."
        )
    caught = model.stocks_of(chosen.stratum) if chosen.stratum else [stock.id for stock in model.stocks]
    series = [(quantity_name(model, Quantity.TRIPS), chosen.output(Quantity.TRIPS))]
    series += [(title_of(s), chosen.output(Quantity.CPUE, s.id)) for s in model.stocks if s.id in caught]
    panels: list[Panel] = []
    for title, output in series:
        scale = np.log1p if output.stock else np.asarray
        traces = [frame.line(name, scale(frame.values(run, output)), colour) for name, run, colour in runs]
        traces.insert(0, frame.baseline_line(scale(frame.values(frame.baseline, output))))
        unit, _ = frame.unit(output)
        layout = frame.axes(f"ln(1 + {unit})" if output.stock else unit)
        key = f"cpue-{output.stock}" if output.stock else "trips"
        panels.append(Chart(key, title, traces, layout, width="half", height=190, subject=chosen.stratum))
    return [Text("figures", "", [text]), *panels]
