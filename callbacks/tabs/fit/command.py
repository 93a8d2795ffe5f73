"""The command that repeats a fit."""

import shlex
from collections.abc import Sequence

from callbacks.tabs.fit.state import FitState, study
from callbacks.tabs.table_words import table_words
from callbacks.uploads import Stored
from data.fleet.fitting.example import SYNTHETIC
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.plan import Stage

START_FILE, MODEL_FILE, MEMBERS_FILE = "starting-model.json", "fitted-model.json", "fitted-members.json"


def command(state: FitState) -> str:
    """Repeats the fit on screen, whatever has been set since."""
    outcome = study(state).compared
    fit, last_year = outcome.fit, outcome.comparison.observations.last_year
    words = ["kayar", "fit", state.series.name if state.series else SYNTHETIC]
    if state.series and (words[-1].startswith("-") or words[-1] == SYNTHETIC):
        words[-1] = f"./{words[-1]}"
    words += table_words(state.series.file()) if state.series else []
    words += ["--model", START_FILE if isinstance(state.model, Stored) else state.model]
    if not fit.stages:
        return shlex.join([*words, "--no-fit"])
    years = last_year - fit.hindcast.first_year + 1 if fit.hindcast else 0
    words += ["--hindcast", str(years)] if years != DEFAULT_YEARS else []
    words += ["--save", MODEL_FILE]
    if fit.members:
        drawn = len(fit.members) + fit.members_missed
        words += [
            "--save-members",
            MEMBERS_FILE,
            *(["--members", str(drawn)] if drawn != DEFAULT_MEMBERS else []),
        ]
    return shlex.join([*words, *stage_words([result.stage for result in fit.stages])])


def stage_words(stages: Sequence[Stage]) -> list[str]:
    """The options that give these stages."""
    if len(stages) == 1:
        return _words(stages[0])
    return [word for stage in stages for word in ("--stage", *_words(stage))]


def _words(stage: Stage) -> list[str]:
    pairs = [("only", pattern) for pattern in stage.only]
    pairs += [("weight", f"{weight.series}={_digits(weight.weight)}") for weight in stage.weights]
    for rule in stage.rules:
        if rule.fixed is not None:
            pairs.append(("fix" if rule.fixed else "free", rule.parameters))
        if (rule.low, rule.high) != (None, None):
            pairs.append(("bound", f"{rule.parameters}={_digits(rule.low)}:{_digits(rule.high)}"))
        if rule.pull is not None:
            pairs.append(("pull", f"{rule.parameters}={_digits(rule.pull)}"))
    for field in ("starts", "iterations"):
        if getattr(stage, field) != Stage.model_fields[field].default:
            pairs.append((field, str(getattr(stage, field))))
    return [word for option, value in pairs for word in (f"--{option}", value)]


def _digits(value: float | None) -> str:
    return "" if value is None else repr(value).removesuffix(".0")
