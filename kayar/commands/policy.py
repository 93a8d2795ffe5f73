"""`kayar policy`: the round measures that raise the canoes' income most, within a manager's goals."""

import sys
from pathlib import Path
from typing import Any

import orjson

from callbacks.analyses.policy import PolicyOptions, examples_of, own_measures, question_of
from callbacks.analyses.responses import responses_of
from data.fleet.files import dump_scenario, load_model, load_scenario, save
from engine.compiled import Floats
from engine.fleet.model.scenario import Scenario
from engine.fleet.policy.case import Case
from engine.fleet.policy.goals import Goal, reached
from engine.fleet.policy.measures import Measures
from engine.fleet.policy.outcomes import parts_of_gain, relative, whole_trials
from engine.fleet.policy.search import check_question, search
from engine.fleet.simulation import prepare
from kayar.commands.members import chosen_members
from kayar.commands.output import Result, print_table
from layouts import fleet_quality
from layouts.policy import account, answer, frontier, trajectories
from layouts.policy.headline import headline, no_policy, reversal_words
from layouts.policy.study import Found, PolicyStudy
from layouts.policy.words import decree, goal_words, policy_name, short_money

OPTIONS = PolicyOptions
_SUMMARY = (  # the keys of a policy that `summary()` gives
    *("meets_goals", "income_change_pct", "landings_change_pct", "trips_change_pct"),
    *("industrial_value_share", "state_cost", "net_benefit"),
)


def analyse(options: PolicyOptions) -> Result:
    case = _case(options)
    if not case.sectors.industry:
        options.advise(keep_industrial=None)
    question, measures = question_of(options, case), own_measures(options, case)
    check_question(case, question)
    trials = whole_trials(case)
    today, own = (PolicyStudy(trials.run(m), question) for m in (Measures(), measures))
    found = (
        None if options.no_search else Found.of(question, search(case, question, _show_progress), trials.run)
    )
    _end_progress()
    chosen = found.best if found else own
    shown = chosen or own
    examples = (
        []
        if shown.measures.levers
        else [PolicyStudy(trials.run(m), question) for m in examples_of(case, question)]
    )
    warnings = fleet_quality.doubts(case.model) + answer.doubts(own)
    if shown.turn:
        warnings.append(fleet_quality.status_doubt(shown.turn))
    if found:
        warnings += [*(answer.doubts(found.best) if found.best else ()), *frontier.search_notes(found)]
    if not case.sectors.industry and (options.reach or options.industry_cost):
        warnings.append("This model has no industrial fleet, so --reach and --industry-cost have no effect.")
    if left_out := answer.left_out(case):
        warnings.append(left_out if options.responses else f"{left_out} Add --responses to count them.")
    if found and found.best and found.best.measures.fuel > 0 and options.budget is None:
        warnings.append("No budget was set. With --budget 0, the search uses no subsidy.")
    if options.save and chosen:
        save(Path(options.save), dump_scenario(case.scenario(chosen.measures)))
    elif options.save:
        warnings.append(f"No policy meets the goals, so “{options.save}” was not written.")
    if len(case.weights) < case.years:
        warnings.append(f"This model runs only until {case.end}, so the period is cut short.")
    origin = f"Synthetic: simulated with “{case.model.id}”, not observed and not a forecast."
    origin = " ".join(
        filter(
            None,
            (
                origin,
                answer.virtual_industry(case),
                answer.thiof_caveat(today),
                fleet_quality.quality_line(case.model),
            ),
        )
    )
    values = {
        **(_findings(found) if found else {}),
        "own": _entry(own) if measures.levers else None,
        "today": _entry(today),
        "model": case.model.id,
        "members": len(case.members),
        "first_year": case.start,
        "last_year": case.end,
        "discount": case.discount,
        "responses": case.responses.model_dump() | {"reach": dict(case.responses.reach)},
        "objective": question.objective,
        "stock": question.stock,
        "goals": [_goal(goal) for goal in question.goals.listed()],
        "origin": origin,
        "warnings": list(dict.fromkeys(warnings)),
    }
    return Result(
        values,
        lambda: _print(found, own, examples, origin),
        lambda: " ".join(headline(shown, examples, found)).strip(),
        lambda: _summary(values),
        lambda: trajectories.income_chart(shown, examples),
    )


def _case(options: PolicyOptions) -> Case:
    model = load_model(options.model)
    background = load_scenario(options.background, model) if options.background else Scenario()
    responses = responses_of(options, model, background.responses)
    members = chosen_members(model, options.members)
    return Case(prepare(model), members, background.events, options.years, options.discount, responses)


def _summary(values: dict[str, Any]) -> dict[str, dict[str, Any]]:
    policies = {"baseline": values["today"], "own": values["own"], "best": values.get("best")}
    for name in ("simpler", "frontier"):
        policies |= {f"{name} {number}": entry for number, entry in enumerate(values.get(name, ()), 1)}
    return {
        name: {
            "measures": " · ".join(entry["measures"]),
            **{key: entry[key] for key in _SUMMARY},
            "status": entry["status"][values["stock"]],
        }
        for name, entry in policies.items()
        if entry
    }


def _show_progress(share: float, tried: int) -> bool:
    if sys.stderr.isatty():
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
        "industrial_value_share": 1 + relative(*outcome.industrial_value)[0] if outputs.industry else None,
        "state_cost": outcome.state_cost[0],
        "all_landings_change_pct": per_cent(outcome.change(outputs.all_landings)),
        "boats_change_pct": per_cent(outcome.change(outputs.active_units)),
        "income_a_boat_change_pct": per_cent(outcome.change(outputs.income_a_boat)),
        "account": {party: amounts[0] for party, amounts in outcome.account._asdict().items()},
        "net_benefit": outcome.account.nation[0],
        "net_benefit_range": study.range_of(outcome.account.nation),
        "break_even_industry_cost": outcome.break_even_cost,
        "reversed_by": [reversal_words(reversal) for reversal in study.reversals],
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


def _print(found: Found | None, own: PolicyStudy, examples: list[PolicyStudy], origin: str) -> None:
    if found and found.best:
        _print_policy("The best policy", found.best)
    elif found:
        print(f"{no_policy(found)}.", *frontier.obstacle_words(found), "", sep="\n")
    if own.measures.levers:
        _print_policy("Your policy", own)
    elif not found:
        _print_answer(own, examples)
    if found and found.frontier:
        rows = [
            (
                policy_name(study.case, study.measures),
                f"{study.outcome.gain[0]:+.1%}",
                short_money(study.model, study.outcome.account.nation[0]),
                f"{study.outcome.status(study.stock)[0]:.3f}",
                "missed" if study.missed else "met",
            )
            for study in found.frontier
        ]
        print_table(("The frontier", "income", "net benefit", own.stock, "goals"), rows)
        print()
    print(origin)


def _print_policy(title: str, study: PolicyStudy) -> None:
    lines = frontier.measures_with_parts(study, parts_of_gain(study.case, study.measures, study.objective))
    print(f"{title}:", *(f"  {line}" for line in lines), sep="\n")
    if study.measures.levers:
        _print_answer(study, [])


def _print_answer(study: PolicyStudy, examples: list[PolicyStudy]) -> None:
    print(*headline(study, examples, None))
    figures = answer.key_figures(study, examples)
    for figure in dict.fromkeys([*figures, *([] if examples else [answer.all_landings_figure(study)])]):
        print(f"  {figure.label}: {figure.value}, {figure.note}")
    if not examples:
        table = account.account_table(study)
        print(f"{table.title}:")
        print_table(table.header, [[getattr(cell, "text", str(cell)) for cell in row] for row in table.rows])
    for goal in study.missed:
        print(f"{'It' if study.measures.levers else 'The baseline'} misses {goal_words(study.model, goal)}.")
    print()
