"""The command that repeats a fit."""

import shlex
from collections.abc import Sequence

from callbacks.tabs.fit.state import FitState, study
from callbacks.tabs.table_words import file_words
from callbacks.uploads import Stored
from data.fleet.fitting.example import EDITIONS
from engine.fleet.fitting.hindcast import DEFAULT_YEARS
from engine.fleet.fitting.members import DEFAULT_MEMBERS
from engine.fleet.fitting.money import Money, money_in
from engine.fleet.fitting.plan import Stage, word
from engine.fleet.fitting.starter import STARTER
from engine.fleet.fitting.switching import fleets_of
from engine.fleet.model.fishery import Model

START_FILE, MODEL_FILE, MEMBERS_FILE = "starting-model.json", "fitted-model.json", "fitted-members.json"


def starting_model(state: FitState) -> Model:
    """As the command's file holds it: a stored model before the form, or else the model that was fitted."""
    chosen = study(state)
    return chosen.plain if isinstance(state.model, Stored) else chosen.as_run.model


def needs_start_file(state: FitState) -> bool:
    """Whether no name gives the starting model, as for a fit that an earlier release saved."""
    chosen = study(state)
    if chosen.takes_money or isinstance(state.model, Stored):
        return isinstance(state.model, Stored)
    return chosen.as_run.model != chosen.plain


def command(state: FitState) -> str:
    """Repeats the fit on screen, whatever has been set since."""
    chosen = study(state)
    fit, last_year = chosen.fit, chosen.compared.comparison.observations.last_year
    if state.series:
        name, *options = file_words(state.series.file())
        words = ["kayar", "fit", f"./{name}" if name in EDITIONS else name, *options]
    else:
        words = ["kayar", "fit", next(name for name, edition in EDITIONS.items() if edition == fit.edition)]
    from_file = needs_start_file(state)
    words += ["--model", START_FILE if from_file else str(state.model)]
    for fleet in fleets_of(fit.model) if state.model == STARTER and not from_file else ():
        words += _option("fleet", ",".join(map(word, fleet)))
    if chosen.takes_money:
        words += _money_words(money_in(chosen.as_run.model), money_in(chosen.plain))
        if fit is not chosen.as_run:
            words += ["--after-fit", *_money_words(money_in(fit.model), money_in(chosen.plain))]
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


def _money_words(money: Money, known: Money) -> list[str]:
    """For what the file or the model does not already give."""
    pairs = [("currency", money.currency)] if money.currency != known.currency else []
    pairs += [("effort-unit", money.effort_unit)] if money.effort_unit != known.effort_unit else []
    for option, given, usual in (("price", money.prices, known.prices), ("cost", money.costs, known.costs)):
        pairs += [(option, f"{name}={_digits(value)}") for name, value in given if (name, value) not in usual]
    return [part for pair in pairs for part in _option(*pair)]


def _option(name: str, value: str) -> list[str]:
    return [f"--{name}={value}"] if value.startswith("-") else [f"--{name}", value]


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
