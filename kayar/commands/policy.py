"""`kayar policy`: the round measures that raise the canoes' income most, within a manager's goals."""

import sys
from pathlib import Path
from typing import Any

import orjson

from callbacks.analyses.policy import PolicyOptions, own_measures, question_of
from data.fleet.files import dump_scenario, load_model, load_scenario, save
from engine.compiled import Floats
from engine.fleet.model.scenario import Scenario
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Goal, reached
from engine.fleet.policy.measures import Measures
from engine.fleet.policy.outcomes import parts_of_gain, whole_trials
from engine.fleet.policy.search import check_question, search
from engine.fleet.simulation import prepare
from kayar.commands.members import chosen_members
from kayar.commands.output import Result, print_table
from layouts import fleet_quality
from layouts.policy import answer, frontier, trajectories
from layouts.policy.study import Found, PolicyStudy
from layouts.policy.words import decree, goal_words, policy_name

OPTIONS = PolicyOptions
_SUMMARY = (  # the keys of a policy that `summary()` gives
    *("meets_goals", "income_change_pct", "landings_change_pct", "trips_change_pct"),
    *("industrial_value_share", "state_cost"),
)


def analyse(options: PolicyOptions) -> Result:
    case = _case(options)
    if not case.sectors.industry:
        options.advise(keep_industrial=None)
    question, measures = question_of(options, case), own_measures(options, case)
    check_question(case, question)
    trials = whole_trials(case)
    today, own = (PolicyStudy(trials.run(m), question.stock, question.goals) for m in (Measures(), measures))
    found = (
        None if options.no_search else Found.of(question, search(case, question, _show_progress), trials.run)
    )
    _end_progress()
    chosen = found.best if found else own
    warnings = fleet_quality.doubts(case.model) + (answer.doubts(chosen) if chosen else [])
    if found and found.best and found.best.measures.fuel > 0 and options.budget is None:
        warnings.append("No budget was set. With --budget 0, the search uses no subsidy.")
    if options.save and chosen:
        save(Path(options.save), dump_scenario(case.scenario(chosen.measures)))
    elif options.save:
        warnings.append(f"No policy meets the goals, so “{options.save}” was not written.")
    if len(case.weights) < case.years:
        warnings.append(f"This model runs only until {case.end}, so the period is cut short.")
    origin = f"Synthetic: simulated with “{case.model.id}”, not observed and not a forecast."
    origin = f"{origin} {answer.virtual_industry(today)}".strip()
    values = {
        **(_findings(found) if found else {}),
        "own": _entry(own) if measures.levers else None,
        "today": _entry(today),
        "model": case.model.id,
        "members": len(case.members),
        "first_year": case.start,
        "last_year": case.end,
        "discount": case.discount,
        "stock": question.stock,
        "goals": [_goal(goal) for goal in question.goals.listed()],
        "origin": origin,
        "warnings": warnings,
    }
    return Result(
        values,
        lambda: _print(found, own, origin),
        lambda: answer.sentence(chosen or own, goals_unmet=chosen is None),
        lambda: _summary(values),
        lambda: trajectories.income_chart(chosen or own),
    )


def _case(options: PolicyOptions) -> Case:
    model = load_model(options.model)
    background = load_scenario(options.background, model).events if options.background else ()
    members = chosen_members(model, options.members)
    return Case(prepare(model), members, background, options.years, options.discount)


def _summary(values: dict[str, Any]) -> dict[str, dict[str, Any]]:
    policies = {name: values.get(name) for name in ("today", "own", "best")}
    for name in ("simpler", "frontier"):
        policies |= {f"{name} {number}": entry for number, entry in enumerate(values.get(name, ()), 1)}
    return {
        name: {
            "measures": " ".join(entry["measures"]),
            **{key: entry[key] for key in _SUMMARY},
            "status": entry["status"][values["stock"]],
        }
        for name, entry in policies.items()
        if entry
    }


def _show_progress(share: float, tried: int) -> bool:
    if tried % 100 == 0 and sys.stderr.isatty():
        print(f"\rSearching: {share:.0%}, {tried} policies tried", end="", file=sys.stderr, flush=True)
    return False


def _end_progress() -> None:
    if sys.stderr.isatty():
        print(f"\r{'':50}\r", end="", file=sys.stderr)


def _findings(found: Found) -> dict[str, Any]:
    return {
        "best": _entry(found.best, explained=True) if found.best else None,
        "frontier": list(map(_entry, found.frontier)),
        "simpler": list(map(_entry, found.simpler)),
        "binding": [
            _goal(goal) | {"reachable": reached(goal, study.outcome, study.goals), "nearest": _entry(study)}
            for goal, study in found.obstacles
        ],
        "tried": found.findings.tried,
    }


def _goal(goal: Goal) -> dict[str, Any]:
    return {"goal": goal.aim, "stock": goal.stock or None, "level": goal.level}


def _file(scenario: Scenario) -> Any:
    return orjson.loads(dump_scenario(scenario))


def _entry(study: PolicyStudy, explained: bool = False) -> dict[str, Any]:
    """Figures are those of the model itself, but for the ranges and counts over its members."""
    outcome, outputs, case = study.outcome, study.outcome.outputs, study.case

    def per_cent(changes: Floats) -> float:
        return 100 * float(changes[0])

    worst_year, worst = outcome.worst_year
    entry = {
        "scenario": _file(case.scenario(study.measures)),
        "measures": decree(case, study.measures) if study.measures.levers else [],
        "levers": study.measures.model_dump(),
        "meets_goals": not study.missed,
        "income_change_pct": per_cent(outcome.gain),
        "income_change_range_pct": study.range_of(100 * outcome.gain),
        "income_before_state_change_pct": per_cent(outcome.change(outputs.income)),
        "fleet_income_change_pct": {name: per_cent(outcome.change(o)) for name, o in outputs.fleets.items()},
        "worst_year": worst_year,
        "worst_year_change_pct": 100 * worst,
        "years_to_repay": outcome.years_to_repay,
        "landings_change_pct": per_cent(outcome.change(outputs.landings)),
        "trips_change_pct": per_cent(outcome.change(outputs.trips)),
        "other_work_change_pct": per_cent(outcome.change(outputs.other_work)),
        "industrial_value_share": 1 + outcome.change(*outputs.industry)[0] if outputs.industry else None,
        "state_cost": outcome.state_cost[0],
        "status": {stock: outcome.status(stock)[0] for stock in outputs.status},
        "members_above_floor": {
            stock: study.keeping(stock, floor) / study.members
            for stock, floor in study.goals.keep
            if study.members
        },
    }
    if explained:
        entry["parts_pct"] = {
            lever: 100 * part for lever, part in parts_of_gain(case, study.measures).items()
        }
    return entry


def _print(found: Found | None, own: PolicyStudy, origin: str) -> None:
    if found and found.best:
        _print_policy("The best policy", found.best)
    elif found:
        print("No policy meets all the goals.", *frontier.obstacle_words(found), "", sep="\n")
    if own.measures.levers or not found:
        _print_policy("Your policy", own)
    if found and found.frontier:
        rows = [
            (
                policy_name(study.case, study.measures),
                f"{study.outcome.gain[0]:+.1%}",
                f"{study.outcome.status(study.stock)[0]:.3f}",
                "missed" if study.missed else "met",
            )
            for study in found.frontier
        ]
        print_table(("The frontier", "income", own.stock, "goals"), rows)
        print()
    print(origin)


def _print_policy(title: str, study: PolicyStudy) -> None:
    lines = frontier.measures_with_parts(study, parts_of_gain(study.case, study.measures))
    print(f"{title}:", *(f"  {line}" for line in lines), answer.sentence(study), sep="\n")
    for figure in answer.key_figures(study):
        print(f"  {figure.label}: {figure.value}, {figure.note}")
    for goal in study.missed:
        print(f"It misses {goal_words(study.model, goal)}.")
    print()
