"""Where the stock stands against MSY, and where it is heading."""

from collections.abc import Sequence

import numpy as np

from data.spreadsheets import Sheet
from engine.compiled import Floats, Ints
from engine.production.findings import Projection
from engine.production.uncertainty import Band
from layouts import charts, theme
from layouts.language import percent, tr
from layouts.panels import Chart, Json, Panel, Text
from layouts.production.fits import catch_bars
from layouts.production.study import ProductionStudy, chance_in_words, ratio, span

_CLOUD_POINTS = 400


def ratios(study: ProductionStudy) -> list[Chart]:
    result, at_msy = study.assessment, [charts.rule(y=1, label=tr("at MSY"))]
    shown = (
        ("biomass-ratio", tr("The stock's biomass"), result.biomass_ratio, study.biomass_title),
        ("mortality-ratio", tr("The fishing rate on the stock"), result.mortality_ratio, _mortality_title()),
    )
    return [
        Chart(
            key,
            title,
            _banded(study.name, study.years, band, study.colour),
            study.over_time(y_title, shapes=at_msy, y=_fitting(band)),
            width="half",
            caption=study.reservation,
        )
        for key, title, band, y_title in shown
    ]


def kobe(study: ProductionStudy) -> Chart:
    result, years = study.assessment, study.years
    biomass, mortality = result.biomass_ratio.value, result.mortality_ratio.value
    right, top = max(2.0, 1.1 * biomass.max()), max(2.0, 1.15 * mortality.max())
    first, last, cloud = study.when(years[0]), study.last_year, result.status_cloud
    cloud = cloud[:, :: max(1, cloud.shape[1] // _CLOUD_POINTS)]
    traces = [
        charts.points(
            tr("Plausible in {year}", year=last),
            cloud[0],
            cloud[1],
            theme.faded(theme.INK, 0.2),
            size=3,
            hoverinfo="skip",
        ),
        charts.line(tr("Year by year"), biomass, mortality, study.colour, width=1.6, text=years)
        | {"mode": "lines+markers", "marker": {"size": 4}},
        charts.points(first, biomass[:1], mortality[:1], study.colour, size=10, symbol="square-open"),
        charts.points(last, biomass[-1:], mortality[-1:], study.colour, size=12, symbol="diamond"),
    ]
    quadrants = [
        _quadrant((0, 1), (1, top), theme.LOSS, tr("Overfished and overfishing"), "top left"),
        _quadrant((1, right), (0, 1), theme.GAIN, tr("Healthy"), "bottom right"),
        _quadrant((1, right), (1, top), theme.BASELINE, tr("Overfishing"), "top right"),
        _quadrant((0, 1), (0, 1), theme.BASELINE, tr("Overfished"), "bottom left"),
    ]
    axes = charts.axes(
        study.biomass_title,
        _mortality_title(),
        x={"range": [0, right]},
        y={"range": [0, top]},
        shapes=quadrants,
    )
    title = tr("The stock's status (Kobe plot)")

    def by_year() -> Sheet:
        header = [tr("Year"), study.biomass_title, _mortality_title()]
        return Sheet(title, header, list(zip(years, biomass, mortality, strict=True)))

    caption = status_in_words(study) if study.status_known else ""
    caption = f"{caption} {study.reservation}".strip()
    return Chart("kobe", title, traces, axes, width="half", caption=caption, sheet=by_year)


def status_in_words(study: ProductionStudy) -> str:
    return tr(
        "In {year}, the chance that the stock was overfished is {low}, and that of overfishing {high}.",
        year=study.last_year,
        low=chance_in_words(study.assessment.chance_overfished),
        high=chance_in_words(study.assessment.chance_overfishing),
    )


def projected_biomass(
    study: ProductionStudy, ahead: Projection, title: str, caption: str, inner: Sequence[Json] = ()
) -> Chart:
    """The past and the years to come. `inner` is a darker band."""
    years, biomass = with_future(study, ahead)
    *interval, line = _banded(study.name, years, biomass, study.colour)
    shapes = [_future(ahead), charts.rule(y=1, label=tr("at MSY"))]
    axes = study.over_time(study.biomass_title, shapes=shapes, y=_fitting(biomass))
    return Chart("projected-biomass", title, [*interval, *inner, line], axes, width="half", caption=caption)


def middle_half(study: ProductionStudy, years: Ints, quartiles: Floats) -> list[Json]:
    """A darker band, inside the 95 % interval."""
    low, high = charts.band(tr("50% interval"), years, quartiles[0], quartiles[1], study.colour)
    return [low, high | {"fillcolor": theme.faded(study.colour, 0.32)}]


def with_future(study: ProductionStudy, ahead: Projection) -> tuple[Ints, Band]:
    """The years, and B/B_MSY."""
    biomass = Band(*map(np.append, study.assessment.biomass_ratio, ahead.biomass_ratio))
    return np.append(study.years, ahead.years), biomass


def projection(study: ProductionStudy, ahead: Projection) -> list[Panel]:
    bars = catch_bars(study.record.series, study.fit.observations)
    catches = [*bars, *_banded(study.name, ahead.years, ahead.catch, study.colour)]
    axes = study.over_time(study.catch_title, shapes=[_future(ahead)], barmode="overlay")
    caption = tr("The band holds the uncertainty of the fit, not that of good and bad years to come.")
    return [
        Text("outlook", "", [_outlook(study, ahead)], highlight=True),
        projected_biomass(study, ahead, tr("Biomass, past and projected"), caption),
        Chart("projected-catch", tr("Catches, past and projected"), catches, axes, width="half"),
    ]


def _future(ahead: Projection) -> Json:
    return charts.shade(ahead.years[0] - 0.5, ahead.years[-1], tr("Projection"))


def _outlook(study: ProductionStudy, ahead: Projection) -> str:
    final = ahead.biomass_ratio.at(-1)
    if ahead.first_short_year is None:
        outlook = tr(
            "In {year} biomass is {ratio} times its level at MSY ({span}); {chance} of the refits reach "
            "that level.",
            year=study.when(ahead.years[-1]),
            ratio=ratio(final.value),
            span=span(final, ratio),
            chance=percent(ahead.chance_above),
        )
    else:
        outlook = tr("The fitted stock runs out in {year}.", year=study.when(ahead.first_short_year))
    if ahead.chance_short:
        short = percent(ahead.chance_short)
        outlook += " " + tr("In {chance} of the refits the stock cannot supply this catch.", chance=short)
    return f"{study.reservation} {outlook}".strip()


def _mortality_title() -> str:
    return tr("Fishing rate (1 = at MSY)")


def _banded(name: str, years: Ints, band: Band, colour: str) -> list[Json]:
    interval = charts.band(tr("95% interval"), years, band.low, band.high, colour)
    return [*interval, charts.line(name, years, band.value, colour)]


def _fitting(band: Band) -> Json:
    """An axis that takes in 1, and that a very wide band cannot flatten."""
    return {"autorangeoptions": {"include": 1.1, "clipmax": max(3.0, 2.5 * float(band.value.max()))}}


def _quadrant(x: tuple[float, float], y: tuple[float, float], colour: str, label: str, corner: str) -> Json:
    shape = charts.shade(*x, label)
    shape["label"]["textposition"] = corner
    return shape | {"yref": "y", "y0": y[0], "y1": y[1], "fillcolor": theme.faded(colour, 0.12)}
