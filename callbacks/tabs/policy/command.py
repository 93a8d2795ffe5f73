"""The command that repeats what the Policy tab shows."""

import shlex

from callbacks.tabs.policy.state import PolicyState, case_for, measures_of, question_of
from data.fleet.files import DEFAULT_MODEL
from engine.fleet.policy.case import YEARS
from engine.fleet.policy.measures import Lever, Measures

BACKGROUND_FILE = "background.json"


def command(state: PolicyState) -> str:
    case, question = case_for(state), question_of(state)
    goals, model = question.goals, state.model if isinstance(state.model, str) else state.model.name
    options: list[tuple[str, object, object]] = [  # each with its value, and the command's default
        ("model", model, DEFAULT_MODEL),
        ("members", state.members and state.members.name, None),
        ("background", BACKGROUND_FILE if case.background else None, None),
        ("years", case.years, YEARS),
        ("discount", case.discount, 0),
        ("compliance", state.compliance / 100, 1),
        *(("keep", f"{stock}={floor:.10g}", None) for stock, floor in goals.keep),
        ("stock", None if goals.keep else state.stock, None),
        ("confidence", goals.confidence, 0.5),
        ("keep-industrial", goals.keep_industrial, None),
        ("max-loss", goals.max_loss, None),
        ("budget", goals.budget, None),
        ("levers", ",".join(question.levers), ",".join(case.levers)),
        *((option, value, None) for option, value in _own(measures_of(state))),
    ]
    words = [
        word
        for option, value, usual in options
        if value != usual
        for word in (f"--{option}", f"{value:.15g}" if isinstance(value, float) else str(value))
    ]
    return shlex.join(["kayar", "policy", *words])


def _own(measures: Measures) -> list[tuple[str, object]]:
    values = {
        Lever.CLOSURE: f"{measures.closed_from},{measures.closed_months},{measures.closed_for}",
        Lever.LICENCES: measures.licences / 100,
        Lever.INDUSTRIAL: measures.industrial / 100,
        Lever.FUEL: measures.fuel / 100,
        Lever.LIMIT: f"{measures.limit_stock}={measures.limit or 0:.15g}",
    }
    return [(lever, values[lever]) for lever in measures.levers]
