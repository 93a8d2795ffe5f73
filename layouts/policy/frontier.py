"""What a search found: the frontier of income against the stock, the best policy, or the goal that binds."""

from collections.abc import Mapping, Sequence
from typing import Any

from data.spreadsheets import Sheet
from engine.fleet.policy.goals import Aim, Goal, reached
from engine.fleet.policy.measures import Lever
from engine.fleet.policy.outcomes import Objective, relative
from layouts import charts, theme
from layouts.language import capitalised, listed, number, percent, tr
from layouts.panels import Cell, Chart, Json, Table, TableRow, Text, tone_of
from layouts.policy.answer import doubts
from layouts.policy.headline import no_policy
from layouts.policy.ledger import known, range_cell
from layouts.policy.study import Blocked, Found, PolicyStudy
from layouts.policy.trajectories import floor_label, trade_off
from layouts.policy.words import (
    decree,
    goal_words,
    income_name,
    lever_words,
    money,
    objective_name,
    period_name,
    policy_name,
    stock_name,
)
from layouts.scenarios.figures import change_cell

BASELINE = -1  # in place of a policy's place in `Found.policies`


def frontier_chart(own: PolicyStudy, baseline: PolicyStudy, found: Found | None) -> Chart:
    marks = [(tr("No measure"), baseline)]
    traces = _found_traces(found) if found else []
    traces.append(_points(tr("No measure"), [baseline], [BASELINE], theme.INK, size=10, symbol="square"))
    if own.measures.levers:
        marks.append((tr("Your policy"), own))
        traces.append(_points(tr("Your policy"), [own], None, theme.ACCENT, size=19, symbol="circle-open"))
        traces[-1]["marker"]["line"] = {"width": 2.5}
    if found:
        marks += [(_kind(found, study), study) for study in found.policies]
    point = trade_off(own)
    shapes = [] if own.floor is None else [charts.rule(x=100 * own.floor, label=floor_label(own.floor))]
    room = {} if found else {"autorangeoptions": {"include": [-20, 20]}}  # the baseline alone spans nothing
    layout = charts.axes(point.x.title, point.y.title, y=room, shapes=shapes, showlegend=True)

    def sheet() -> Sheet:
        rows = [(name, policy_name(s.case, s.measures), *_place(s)) for name, s in marks]
        return Sheet(title, [tr("Series"), tr("Measures"), point.x.title, point.y.title], rows)

    title = tr(
        "{aim} over {period}, against the stock",
        aim=income_name(own.case) if own.objective is Objective.INCOME else own.aim_name,
        period=period_name(own.case),
    )
    caption, hint = (
        (point.ranges, tr("Pick a point to set the levers."))
        if found
        else ("", tr("Search to draw the frontier."))
    )
    subject = f"{own.model.id} {found and hash(found.findings)}"
    return Chart(
        "frontier",
        title,
        traces,
        layout,
        caption=caption,
        hint=hint,
        width="wide",
        subject=subject,
        click="pick",
        sheet=sheet,
    )


def _found_traces(found: Found) -> list[Json]:
    def points(name: str, studies: Sequence[PolicyStudy], colour: str, **style: Any) -> list[Json]:
        places = [found.policies.index(study) for study in studies]
        return [_points(name, studies, places, colour, **style)] if studies else []

    frontier = points(tr("Frontier"), found.frontier, theme.MAIN, size=8)
    for trace in frontier:
        trace |= {
            "mode": "lines+markers",
            "line": {"color": theme.MAIN, "width": 1.6},
        }
    best = [found.best] if found.best else []
    nearest = [blocked.nearest for blocked in found.obstacles]
    return [
        *frontier,
        *points(tr("With fewer measures"), found.simpler, theme.colour(2), size=9, symbol="diamond"),
        *points(tr("Misses one goal"), nearest, theme.colour(3), size=9, symbol="diamond"),
        *points(tr("Best"), best, theme.colour(8), size=15, symbol="star", **_bars(best)),
    ]


def _place(study: PolicyStudy) -> tuple[float, float]:
    return 100 * float(study.outcome.status(study.stock)[0]), float(study.aim[0])


def _points(
    name: str, studies: Sequence[PolicyStudy], places: Sequence[int] | None, colour: str, **style: Any
) -> Json:
    across, up = zip(*map(_place, studies), strict=True)
    texts = ["\n".join([*decree(study.case, study.measures), _in_short(study)]) for study in studies]
    hover = (
        {"hovertext": texts, "hoverinfo": "text", "customdata": places} if places else {"hoverinfo": "skip"}
    )
    return charts.points(name, across, up, colour, **style, **hover)


def _in_short(study: PolicyStudy) -> str:
    return tr(
        "{gain}, with the stock at {status}", gain=study.aim_words(), status=percent(_place(study)[0] / 100)
    )


def _bars(studies: Sequence[PolicyStudy]) -> Json:
    if not studies or not studies[0].members:
        return {}
    points = [trade_off(study) for study in studies]
    style = {
        "type": "data",
        "symmetric": False,
        "thickness": 1,
        "width": 0,
        "color": theme.faded(theme.MAIN, 0.5),
    }
    bars = {}
    for axis, estimates in (("error_x", [p.x for p in points]), ("error_y", [p.y for p in points])):
        above = [0 if e.high is None else e.high - e.value for e in estimates]
        below = [0 if e.low is None else e.value - e.low for e in estimates]
        bars[axis] = {"array": above, "arrayminus": below, **style}
    return bars


def _kind(found: Found, study: PolicyStudy) -> str:
    if study is found.best:
        return tr("Best")
    if study in found.simpler:
        return tr("With fewer measures")
    return tr("Frontier") if study in found.frontier else tr("Misses one goal")


def verdict(found: Found, parts: Mapping[Lever, float], notes: Sequence[str] = ()) -> Text:
    """`parts` of the best policy's gain, by lever. `notes` come first."""
    if found.best is None:
        return _panel(no_policy(found), [*notes, *search_notes(found)], obstacle_words(found))
    best = found.best
    worth = (
        _worth(best, found.simpler)
        if best.measures.levers
        else tr("Within these goals, it is best to change nothing.")
    )
    paragraphs = [*notes, *doubts(best), *search_notes(found), worth]
    return _panel(
        tr("The best policy"), paragraphs, measures_with_parts(best, parts) if best.measures.levers else ()
    )


def search_notes(found: Found) -> list[str]:
    """What the search did not try, and why the best policy holds any measure that lowers its aim."""
    notes = (
        [] if found.findings.complete else [tr("The search was stopped early, so better policies may exist.")]
    )
    if not found.policies:
        return notes
    case, question = found.policies[0].case, found.question
    for stock in question.stocks if Lever.LIMIT in question.levers else ():
        if case.stopped_by_by_catch(stock):
            notes.append(
                tr(
                    "No limit on {stock} was tried: it would shut a fleet for a small by-catch.",
                    stock=stock_name(case.model, stock),
                )
            )
    for lever, lesser in found.without.items():
        if found.best and lesser.missed and lesser.aim[0] > found.best.aim[0]:
            notes.append(
                tr(
                    "“{measure}” lowers the gain from {gain}. It is there to meet {goals}.",
                    measure=capitalised(lever_words(case, found.best.measures, lever)),
                    gain=lesser.aim_words(),
                    goals=listed(goal_words(case.model, goal) for goal in lesser.missed),
                )
            )
    return notes


def waiting(text: str) -> Text:
    return _panel(tr("The best policy"), [text])


def _panel(title: str, paragraphs: Sequence[str], bullets: Sequence[str] = ()) -> Text:
    return Text("verdict", title, paragraphs, bullets, highlight=True, width="third")


def _worth(best: PolicyStudy, simpler: Sequence[PolicyStudy]) -> str:
    plain = best.objective is Objective.INCOME and not best.measures.fuel
    said = (
        tr("{label}: {text}", label=income_name(best.case) if plain else best.aim_name, text=best.aim_words())
        + "."
    )
    if simpler:
        said += " " + tr("With fewer measures, at best {gain}.", gain=simpler[-1].aim_words())
    return said + (" " + tr("Each measure's part:") if len(best.measures.levers) > 1 else "")


def measures_with_parts(study: PolicyStudy, parts: Mapping[Lever, float]) -> list[str]:
    """The lever that brings most comes first."""
    if len(parts) <= 1:
        return decree(study.case, study.measures)
    return [
        tr(
            "{label}: {text}",
            label=capitalised(lever_words(study.case, study.measures, lever)),
            text=study.aim_words(parts[lever]),
        )
        for lever in sorted(parts, key=parts.__getitem__, reverse=True)
    ]


def obstacle_words(found: Found) -> list[str]:
    if not found.findings.complete:  # the nearest policies so far prove nothing
        return []
    if not found.obstacles:
        return [tr("Easing any one goal would not be enough. Ease several, or allow more levers.")]
    costs = (percent(blocked.nearest.outcome.gain[0], signed=True) for blocked in found.obstacles)
    return [
        f"{_obstacle(blocked)} {tr('Income then changes by {change}.', change=cost)}"
        for blocked, cost in zip(found.obstacles, costs, strict=True)
    ]


def _obstacle(blocked: Blocked) -> str:
    goal, nearest = blocked
    value = reached(goal, nearest.outcome, nearest.goals)
    facts = {"goal": capitalised(goal_words(nearest.model, goal)), "value": percent(value, 1)}
    if goal.aim is Aim.STOCK:
        return tr("{goal} binds: within the other goals, the stock reaches {value} at most.", **facts)
    if goal.aim is Aim.INDUSTRY:
        return tr("{goal} binds: within the other goals, industry keeps {value} at most.", **facts)
    if goal.aim is Aim.LOSS:
        return tr("{goal} binds: within the other goals, some fleet loses {value} at least.", **facts)
    facts["value"] = money(nearest.model, value)
    return tr("{goal} binds: within the other goals, the state pays {value} at least.", **facts)


def policy_table(found: Found) -> Table:
    studies = found.policies
    first = studies[0]
    point, industry = trade_off(first), bool(first.case.sectors.industry)
    income = f"{objective_name(first.case, Objective.INCOME)} (%)"
    header = [tr("Measures"), tr("Kind"), income, *([tr("Plausible range")] if first.members else [])]
    header.append(f"{tr('Net benefit')} ({first.money[0]})")
    header += [point.x.title, *([tr("Industrial catch value (% change)")] if industry else []), tr("Goals")]
    rows = [
        [policy_name(study.case, study.measures), _kind(found, study), *_cells(study)] for study in studies
    ]
    caption = tr("{count:,} policies were tried.", count=found.findings.tried)
    return Table("policies", tr("The policies found"), header, rows, caption=caption)


def _cells(study: PolicyStudy) -> TableRow:
    outcome, status = study.outcome, _place(study)[0]
    cells: list[Cell | str] = [change_cell(known(outcome.gain[0]))]
    if study.members:
        cells.append(range_cell(study.range_of(outcome.gain)))
    nation = float(outcome.account.nation[0]) / study.money[1]
    cells.append(Cell(number(nation, signed=True), nation, tone_of(nation)))
    cells.append(Cell(percent(status / 100, 1), status))
    if outcome.outputs.industry:
        cells.append(change_cell(known(relative(*outcome.industrial_value)[0])))
    missing = listed(missed_words(study, goal) for goal in study.missed)
    return [*cells, tr("Misses {goals}", goals=missing) if missing else tr("Met")]


def missed_words(study: PolicyStudy, goal: Goal) -> str:
    if goal.aim is not Aim.STOCK:
        return goal_words(study.model, goal)
    under = study.members - study.keeping(goal.stock, goal.level)
    in_model = study.outcome.status(goal.stock)[0] < goal.level
    return (
        tr("the floor")
        if in_model
        else tr("the floor in {n} of {count} models", n=under, count=study.members)
    )
