"""Each prior beside what the data make of it."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine.compiled import Floats
from engine.production.state_space.assessment import MOSTLY, StateSpaceAssessment
from engine.production.state_space.priors import Lognormal
from layouts import charts, theme
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Json, Table, TableRow
from layouts.production.study import ProductionStudy

_BINS = 120
_TICKS = ((3, (1,)), (1.6, (1, 3)), (0.8, (1, 2, 5)), (-1, (1, 1.2, 1.5, 2, 3, 4, 6, 8)))  # by decades shown


def beside_posteriors(study: ProductionStudy, result: StateSpaceAssessment) -> list[Chart]:
    """Of the parameters that are not fixed."""
    titles = {
        "r": (tr("Resilience"), tr("Growth rate r (a year)")),
        "start": (tr("The stock in the first year"), tr("Share of K")),
        "K": (tr("Unfished biomass K"), tr("Unfished biomass K ({unit})", unit=study.catch_unit)),
        "pressure": (tr("How hard it has been fished"), tr("Usual fishing rate (1 = at MSY)")),
    }
    laws, shown = result.fit.priors, []
    for name, (title, x_title) in titles.items():
        if name not in laws or not laws[name].spread:
            continue
        values, prior, posterior = _densities(laws[name], result.fit.quantities[name])
        fill: Json = {"fill": "tozeroy", "fillcolor": theme.faded(study.colour)}
        traces = [
            charts.line(tr("Before the data (prior)"), values, prior, theme.BASELINE, dash="dash"),
            charts.line(tr("With the data (posterior)"), values, posterior, study.colour, **fill),
        ]
        axes = charts.axes(x_title, tr("Plausibility"), x={"type": "log", **_ticks(values)})
        shown.append(
            Chart(f"prior-{name}", title, traces, axes, width="half", caption=_caption(result, name))
        )
    return shown


def sources(study: ProductionStudy, result: StateSpaceAssessment) -> Table:
    answers = {
        "msy": tr("Maximum sustainable yield (MSY)"),
        "biomass_ratio": tr("Biomass in {year} (1 = at MSY)", year=study.last_year),
        "mortality_ratio": tr("Fishing rate in {year} (1 = at MSY)", year=study.last_year),
    }
    rows: list[TableRow] = []
    for name, label in answers.items():
        owed = sum(result.owed_to_priors[name].values())
        priors = Cell(percent(owed), owed, "loss" if owed > MOSTLY else "")
        rows.append([label, Cell(percent(1 - owed), 1 - owed), priors])
    header = [tr("Quantity"), tr("From the data"), tr("From the priors")]
    caption = tr("Where the priors give over half, try other priors before you quote the figure.")
    return Table("sources", tr("Where the answer comes from"), header, rows, caption=caption)


def _caption(result: StateSpaceAssessment, name: str) -> str:
    low, high = result.fit.priors[name].range
    estimate, is_mostly = result.estimates[name], sum(result.owed_to_priors[name].values()) > MOSTLY
    parts = [
        tr(
            "The prior goes from {low} to {high}, and the fit from {fitted_low} to {fitted_high}.",
            low=number(low, 2),
            high=number(high, 2),
            fitted_low=number(estimate.low, 2),
            fitted_high=number(estimate.high, 2),
        ),
        tr("This rests mostly on the priors.") if is_mostly else "",
        tr("You gave no K, so its prior follows from the others.")
        if name not in result.fit.posed.laws
        else "",
    ]
    return " ".join(filter(None, parts))


def _densities(law: Lognormal, draws: Floats) -> tuple[Floats, Floats, Floats]:
    """Values, and the densities of their logarithm before and with the data."""
    logs, centre = np.log(draws), np.log(law.median)
    ends = min(centre - 3 * law.spread, logs.min()), max(centre + 3 * law.spread, logs.max())
    heights, edges = np.histogram(logs, _BINS, ends, density=True)
    middles = (edges[1:] + edges[:-1]) / 2
    prior = np.exp(-(((middles - centre) / law.spread) ** 2) / 2) / (law.spread * np.sqrt(2 * np.pi))
    return np.exp(middles), prior, gaussian_filter1d(heights, 0.25 * logs.std() / (edges[1] - edges[0]) + 0.1)


def _ticks(values: Floats) -> Json:
    """Plotly's own ticks on a logarithmic axis write 0.2 as 2."""
    low, high = np.log10(values[[0, -1]])
    steps = next(steps for decades, steps in _TICKS if high - low > decades)
    ticks = [step * 10.0**power for power in range(int(np.floor(low)), int(high) + 1) for step in steps]
    return {"tickvals": ticks, "ticktext": list(map(number, ticks))}
