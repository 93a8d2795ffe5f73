"""Income and the protected stock, year by year, for the main view and for Compare."""

from collections.abc import Callable, Sequence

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
from layouts.policy.words import income_name, policy_name, year_name
from layouts.scenarios.events import event_label

_STEADY_CHANGE = [-25, 50]  # per cent: the least that the axis spans, so that small changes look small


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
        shapes[-1]["label"]["textposition"] = "start"  # before the measures, where the lines lie together
    whole = {"autorangeoptions": {"include": [100]}}
    layout = charts.by_year(unit_of(study.model, Quantity.STATUS, yearly=True)[0], y=whole, shapes=shapes)
    before, after = (100 * side[status][0] for side in (outcome.before, outcome.after))
    title = capitalised(study.stock_name)
    return Trajectory(title, outcome.years, after, layout, baseline=before)


def floor_label(floor: float) -> str:
    return tr("Floor, {floor}", floor=percent(floor))


def _event_lines(study: PolicyStudy) -> list[Json]:
    case, first = study.case, study.outcome.years[0]
    events = [(e.year, event_label(e)) for e in case.background if first <= e.year <= case.end]
    return charts.event_lines([(case.start, tr("Measures")), *events])


def first_row(study: PolicyStudy, examples: Sequence[PolicyStudy]) -> list[Chart]:
    return [income_chart(study, examples), stock_chart(study, examples)]


def income_chart(study: PolicyStudy, examples: Sequence[PolicyStudy] = ()) -> Chart:
    """Plausible models differ in their level of income, so the chart is of its change.

    Where the baseline earns nothing in some year, a share of it means nothing, and the change is in money.
    """
    outcome, income = study.outcome, study.outcome.outputs.income
    in_shares, (unit, scale) = bool((outcome.before[income][0] > 0).all()), study.money

    def changes(each: PolicyStudy) -> Floats:
        before, after = each.outcome.before[income], each.outcome.after[income]
        return 100 * np.nan_to_num(relative(before, after)) if in_shares else (after - before) / scale

    steady = {"autorangeoptions": {"include": _STEADY_CHANGE}} if in_shares else {}
    layout = charts.by_year(
        tr("Change (%)") if in_shares else capitalised(unit), y=steady, shapes=_event_lines(study)
    )
    title = tr("Change in {income}", income=income_name(study.case).lower())
    traces = _traces(study, examples, changes, np.zeros(len(outcome.years)), theme.MAIN)
    return Chart("income", title, traces, layout, width="wide", subject=f"{study.model.id} {study.case.end}")


def stock_chart(study: PolicyStudy, examples: Sequence[PolicyStudy] = ()) -> Chart:
    line, status = stock_line(study), study.outcome.outputs.status[study.stock]
    colour = colours(study.model.stocks)[study.stock]
    traces = _traces(
        study, examples, lambda each: 100 * each.outcome.after[status], np.asarray(line.baseline), colour
    )
    layout = line.layout | ({"showlegend": False} if examples else {})  # the chart beside it names them
    subject = f"{study.model.id} {study.case.end} {line.title}"
    return Chart("stock", line.title, traces, layout, width="third", subject=subject)


def _traces(
    study: PolicyStudy,
    examples: Sequence[PolicyStudy],
    values: Callable[[PolicyStudy], Floats],
    usual: Floats,
    colour: str,
) -> list[Json]:
    """`values` are [model, year]. Any examples take the place of the policy and its band."""
    years, traces = study.outcome.years, []
    baseline = charts.line(tr("Baseline"), years, usual, theme.BASELINE, dash="dash", width=1.6)
    if examples:
        names = (policy_name(each.case, each.measures) for each in examples)
        lines = zip(names, examples, strict=True)
        return [
            baseline,
            *(
                charts.line(name, years, values(each)[0], theme.colour(n))
                for n, (name, each) in enumerate(lines)
            ),
        ]
    own = values(study)
    if study.members:
        low, _, high = band(own[1:])
        traces = charts.band(tr("Plausible range"), years, low, high, colour)
    return [*traces, baseline, charts.line(tr("Your policy"), years, own[0], colour)]


def trade_off(study: PolicyStudy) -> TradeOff:
    """The stock in the last year, in per cent, against what the search raises."""

    def estimate(title: str, values: Floats) -> Estimate:
        return Estimate(title, float(values[0]), *(study.range_of(values) or ()))

    case, stock = study.case, capitalised(study.stock_name)
    across = tr("{stock} in {year} (% of carrying capacity)", stock=stock, year=year_name(case.end))
    return TradeOff(
        estimate(across, 100 * study.outcome.status(study.stock)),
        estimate(f"{study.aim_name} ({study.aim_unit})", study.aim),
        ranges_note(study),
    )


def ranges_note(study: PolicyStudy) -> str:
    return tr("Thin lines hold the middle 90% of the plausible models.") if study.members else ""


def compared(study: PolicyStudy) -> Compared:
    return Compared([income_line(study), stock_line(study)], trade_off(study))
