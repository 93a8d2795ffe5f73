"""Income and the protected stock, year by year, for the main view and for Compare."""

from collections.abc import Sequence

import numpy as np

from engine.compiled import Floats
from engine.fleet.policy.outcomes import relative
from engine.fleet.results.ensemble import band
from engine.fleet.results.run import Quantity
from layouts import charts, theme
from layouts.comparison import Compared, Estimate, TradeOff, Trajectory
from layouts.fleet_words import colours, unit_of
from layouts.language import capitalised, percent, tr
from layouts.panels import Chart, Json
from layouts.policy.study import PolicyStudy
from layouts.policy.words import income_name, year_name
from layouts.scenarios.events import event_label


def income_line(study: PolicyStudy) -> Trajectory:
    outcome, (unit, scale) = study.outcome, study.money
    before, after = (side[outcome.outputs.income][0] / scale for side in (outcome.before, outcome.after))
    layout = charts.by_year(unit, shapes=_event_lines(study))
    return Trajectory(income_name(study.case), outcome.years, after, layout, baseline=before)


def stock_line(study: PolicyStudy) -> Trajectory:
    outcome, shapes = study.outcome, _event_lines(study)
    status = outcome.outputs.status[study.stock]
    if study.floor is not None:
        shapes.append(charts.rule(y=100 * study.floor, label=floor_label(study.floor)))
    headroom = {"autorangeoptions": {"include": [110 * (study.floor or 0)]}}  # for the floor's label
    layout = charts.by_year(unit_of(study.model, Quantity.STATUS, yearly=True)[0], y=headroom, shapes=shapes)
    before, after = (100 * side[status][0] for side in (outcome.before, outcome.after))
    title = tr("{label}: {text}", label=tr("Biomass"), text=study.stock_name)
    return Trajectory(title, outcome.years, after, layout, baseline=before)


def floor_label(floor: float) -> str:
    return tr("Floor, {floor}", floor=percent(floor))


def _event_lines(study: PolicyStudy) -> list[Json]:
    case, first = study.case, study.outcome.years[0]
    events = [(e.year, event_label(e)) for e in case.background if first <= e.year <= case.end]
    return charts.event_lines([(case.start, tr("Measures")), *events])


def income_chart(study: PolicyStudy) -> Chart:
    """Plausible models differ in their level of income, so the band is that of their change."""
    outcome, line = study.outcome, income_line(study)
    shading: list[Json] = []
    if study.members:
        before, after = (side[outcome.outputs.income][1:] for side in (outcome.before, outcome.after))
        low, _, high = band(np.nan_to_num(relative(before, after)))
        usual = np.asarray(line.baseline)
        edges = (usual + edge * np.abs(usual) for edge in (low, high))
        shading = charts.band(tr("Plausible range of the change"), line.x, *edges)
    return _chart("income", study, line, theme.MAIN, shading)


def stock_chart(study: PolicyStudy) -> Chart:
    outcome, line, colour = study.outcome, stock_line(study), colours(study.model.stocks)[study.stock]
    shading: list[Json] = []
    if study.members:
        low, _, high = band(100 * outcome.after[outcome.outputs.status[study.stock]][1:])
        shading = charts.band(tr("Plausible range"), line.x, low, high, colour)
    return _chart("stock", study, line, colour, shading)


def _chart(key: str, study: PolicyStudy, line: Trajectory, colour: str, shading: Sequence[Json]) -> Chart:
    traces = [
        *shading,
        charts.line(
            tr("Baseline"), line.x, np.asarray(line.baseline), theme.BASELINE, dash="dash", width=1.6
        ),
        charts.line(tr("Your policy"), line.x, line.y, colour),
    ]
    subject = f"{study.model.id} {study.case.end} {line.title}"
    return Chart(key, line.title, traces, line.layout, width="half", subject=subject)


def trade_off(study: PolicyStudy) -> TradeOff:
    """The stock in the last year against the gain, both in per cent."""

    def estimate(title: str, values: Floats) -> Estimate:
        return Estimate(title, 100 * float(values[0]), *(study.range_of(100 * values) or ()))

    case, stock = study.case, capitalised(study.stock_name)
    across = tr("{stock} in {year} (% of carrying capacity)", stock=stock, year=year_name(case.end))
    up = tr("Change in income, less the state's cost (%)")
    return TradeOff(
        estimate(across, study.outcome.status(study.stock)),
        estimate(up, study.outcome.gain),
        ranges_note(study),
    )


def ranges_note(study: PolicyStudy) -> str:
    return tr("Thin lines hold the middle 90% of the plausible models.") if study.members else ""


def compared(study: PolicyStudy) -> Compared:
    return Compared([income_line(study), stock_line(study)], trade_off(study))
