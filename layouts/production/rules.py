"""What a harvest rule does to the stock and the catch, and how the rules compare."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from data.spreadsheets import Sheet
from engine.production.state_space.rules import RULE_NAMES, Kind
from engine.production.state_space.trials import COLLAPSE, Performance, tuned
from engine.production.uncertainty import Band
from layouts import charts, theme
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Json, Table, TableRow, Text, Width
from layouts.production.fits import catch_bars, fitted_series
from layouts.production.managed import ManagedStock
from layouts.production.status import middle_half
from layouts.production.study import chance

_COLOURS = dict(zip(Kind, map(theme.colour, (0, 2, 3, 8)), strict=True))
_WIDEST_RISK = 0.4  # of the trade-off plot, unless the user's rule lies beyond


def course(stock: ManagedStock) -> list[Chart]:
    """Where the status is withheld, so is the past biomass, and the catches lead."""
    if stock.result.status_known:
        return [biomass(stock), catches(stock, "third")]
    return [catches(stock, "wide"), replace(fitted_series(stock.study)[0], width="third")]


def biomass(stock: ManagedStock) -> Chart:
    study, trial = stock.study, stock.trial
    years = np.append(study.years, trial.years)
    whole = Band(*map(np.append, stock.result.biomass_ratio, trial.biomass_ratio))
    traces = [
        *charts.band(tr("95% interval"), years, whole.low, whole.high, study.colour),
        *middle_half(study, trial.years, trial.middle_half),
        charts.line(tr("Biomass"), years, whole.value, study.colour),
    ]
    top = max(2.5, 1.3 * float(stock.result.biomass_ratio.value.max()))
    axes = study.over_time(study.biomass_title, shapes=[_ahead(stock), *_levels()], y={"range": [0, top]})
    return Chart("rule-biomass", tr("Biomass under the rule"), traces, axes, width="wide")


def catches(stock: ManagedStock, width: Width) -> Chart:
    study, trial = stock.study, stock.trial
    traces = [
        *(bars | {"showlegend": bars["name"] != tr("Catch")} for bars in _past_catches(stock)),
        *charts.band(tr("95% interval"), trial.years, trial.catch.low, trial.catch.high, study.colour),
        charts.line(tr("Under the rule"), trial.years, trial.catch.value, study.colour),
    ]
    top = 1.3 * max(float(study.fit.observations.catch.max()), stock.bench.future.interim_catch or 0)
    steady = {
        "autorangeoptions": {"include": [0, top], "clipmax": max(top, 1.2 * float(trial.catch.value.max()))}
    }
    axes = study.over_time(study.catch_title, shapes=[_ahead(stock)], barmode="overlay", y=steady)
    return Chart("rule-catch", tr("Catch under the rule"), traces, axes, width=width)


def decree(stock: ManagedStock) -> Text:
    first = tr("The catch in {year} is at most {catch}.", year=stock.next_year, catch=stock.next_catch)
    terms = tr(
        "F_MSY and B_MSY are the fishing rate and the biomass that give the maximum sustainable yield. A "
        "healthy stock is above B_MSY and fished under F_MSY; a collapsed one is under {share} of "
        "B_MSY.",
        share=percent(COLLAPSE),
    )
    return Text("decree", tr("The rule, for a decree"), [f"{first} {stock.decree}", terms])


def trade_off(stock: ManagedStock) -> Chart:
    """A line for each rule, then the tuned rules, then the one in force."""
    frontiers, goals = stock.bench.frontiers, stock.goals
    traces = [
        charts.line(tr(RULE_NAMES[kind]), *_places(rates), _COLOURS[kind], **_hover(rates))
        for kind, rates in frontiers.items()
    ]
    if best := [found for rates in frontiers.values() if (found := tuned(rates, goals))]:
        traces.append(
            charts.points(tr("Tuned"), *_places(best), size=11, symbol="circle-open", **_hover(best))
        )
    [risk], [catch] = _places([stock.performance])
    name = tr("Advised rule") if stock.is_advised else tr("Your rule")
    traces.append(
        charts.points(name, [risk], [catch], size=14, symbol="diamond", **_hover([stock.performance]))
    )
    safest = min(each.risk for rates in frontiers.values() for each in rates)
    right = min(100.0, max(100 * (safest + _WIDEST_RISK), 1.1 * risk, 120 * goals.risk))
    axes = charts.axes(
        tr("{title} (%)", title=stock.risk_title),
        _mean_catch_title(stock),
        x={"range": [0, right]},
        shapes=[charts.rule(x=100 * goals.risk, label=tr("limit"))],
    )
    title = tr("Catch against the risk of collapse")

    def every_rate() -> Sheet:
        rows = [_row(each) for rates in frontiers.values() for each in rates]
        values = [[cell.value if isinstance(cell, Cell) else cell for cell in row] for row in rows]
        return Sheet(title, _header(stock), values)

    hint = tr("Each line: one rule, at rising rates.")
    caption = stock.study.reservation
    return Chart("trade-off", title, traces, axes, width="wide", hint=hint, caption=caption, sheet=every_rate)


def tuning(stock: ManagedStock) -> Table:
    name = tr("Advised rule") if stock.is_advised else tr("Your rule")
    rows: list[TableRow] = [[name, *_row(stock.performance)[1:]]]
    for kind, rates in stock.bench.frontiers.items():
        best = tuned(rates, stock.goals)
        rows.append(
            _row(best) if best else [tr(RULE_NAMES[kind]), tr("No rate meets the goals"), *[None] * 5]
        )
    caption = tr(
        "Each rule is at the rate that gives the most catch with a chance of a healthy stock of {chance} or "
        "more, and a risk of collapse of {risk} or less.",
        chance=percent(stock.goals.chance),
        risk=percent(stock.goals.risk),
    )
    return Table("tuned", tr("Each rule, tuned to your goals"), _header(stock), rows, caption=caption)


def _places(performances: Sequence[Performance]) -> tuple[list[float], list[float]]:
    """On the trade-off plot."""
    return [100 * each.risk for each in performances], [each.mean_catch for each in performances]


def _header(stock: ManagedStock) -> list[str]:
    return [
        tr("Rule"),
        tr("Rate"),
        tr("Catch in {year} ({unit})", year=stock.next_year, unit=stock.study.catch_unit),
        _mean_catch_title(stock),
        tr("Yearly change in catch"),
        stock.healthy_title,
        stock.risk_title,
    ]


def _row(done: Performance) -> list[str | Cell]:
    return [
        tr(RULE_NAMES[done.rule.kind]),
        Cell(number(done.rule.rate), done.rule.rate),
        Cell(number(done.next_catch), done.next_catch),
        Cell(number(done.mean_catch), done.mean_catch),
        Cell(percent(done.variation), done.variation),
        Cell(chance(done.healthy), done.healthy),
        Cell(chance(done.risk), done.risk),
    ]


def _hover(performances: Sequence[Performance]) -> Json:
    template = tr("Rate {rate}: healthy {healthy}%, yearly change {change}%")
    fields = {name: f"%{{customdata[{at}]}}" for at, name in enumerate(("rate", "healthy", "change"))}
    shares = np.array([(each.rule.rate, each.healthy, each.variation) for each in performances])
    return {"customdata": np.rint(100 * shares) / [100, 1, 1], "hovertemplate": template.format(**fields)}


def _mean_catch_title(stock: ManagedStock) -> str:
    return tr("Mean yearly catch ({unit})", unit=stock.study.catch_unit)


def _past_catches(stock: ManagedStock) -> list[Json]:
    return catch_bars(stock.study.record.series, stock.study.fit.observations)


def _ahead(stock: ManagedStock) -> Json:
    return charts.shade(stock.trial.years[0] - 0.5, stock.trial.years[-1])


def _levels() -> list[Json]:
    levels = [charts.rule(y=1, label=tr("at MSY")), charts.rule(y=COLLAPSE, label=tr("collapse"))]
    for level in levels:  # clear of the projection, which tends to B_MSY
        level["label"]["textposition"] = "start"
    return levels
