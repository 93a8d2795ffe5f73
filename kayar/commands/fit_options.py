"""A fit's stages as command-line options."""

import argparse
from collections.abc import Sequence
from typing import Any

from data.validation import validated
from engine.fleet.fitting.plan import DEFAULT_ITERATIONS, DEFAULT_PULL, MAX_STAGES, Stage
from engine.messages import InputError

_OPTIONS = {
    "fix": ("PARAMETERS", "keep these at their values"),
    "free": ("PARAMETERS", "let these move, though they are fixed by default"),
    "bound": ("PARAMETERS=LOW:HIGH", "keep these within bounds; either may be left empty"),
    "pull": ("PARAMETERS=STRENGTH", f"pull these towards the starting model (default: {DEFAULT_PULL:g})"),
    "only": ("PARAMETERS", "fit these alone"),
    "weight": ("SERIES=WEIGHT", "weigh series as in equation 12 (default: 1)"),
    "starts": ("N", "keep the best of N starts (default: 1)"),
    "iterations": ("N", f"the most iterations (default: {DEFAULT_ITERATIONS})"),
}


class InOrder(argparse.Action):
    """Keeps several options in one list, as (name, value)."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, value: Any, option: str | None = None
    ) -> None:
        setattr(namespace, self.dest, [*getattr(namespace, self.dest), (self.option_strings[0][2:], value)])


def add_stage_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "what to fit",
        "PARAMETERS is a name from --parameters, or words from such names: all, capacity, octopus, "
        "catchability,refuge/octopus. SERIES is the like: effort, cpue/lines_kayar. Repeat any option; later "
        "ones win. Those before the first --stage hold for every stage.",
    )
    common: dict[str, Any] = {"action": InOrder, "dest": "plan", "default": []}
    for name, (metavar, summary) in _OPTIONS.items():
        group.add_argument(f"--{name}", metavar=metavar, help=summary, **common)
    group.add_argument(
        "--stage", nargs=0, help="begin a stage, which the options after it describe", **common
    )


def stages_from(plan: Sequence[tuple[str, Any]]) -> list[Stage]:
    groups: list[list[tuple[str, str]]] = [[]]
    for option, value in plan:
        if option == "stage":
            groups.append([])
        else:
            groups[-1].append((option, value))
    shared, *own = groups
    if len(own) > MAX_STAGES:
        raise InputError(
            "A fit has at most {limit} stages. Save the model and go on from it.", limit=MAX_STAGES
        )
    return [_stage([*shared, *options]) for options in own or [[]]]


def _stage(options: Sequence[tuple[str, str]]) -> Stage:
    fields: dict[str, Any] = {"only": [], "weights": [], "rules": []}
    for option, value in options:
        pattern, equals, setting = value.partition("=")
        low, colon, high = setting.partition(":")
        if (option in ("bound", "pull", "weight") and not equals) or (option == "bound" and not colon):
            raise InputError(
                "--{option} takes {form}, not “{value}”.",
                option=option,
                form=_OPTIONS[option][0],
                value=value,
            )
        if option in ("fix", "free"):
            fields["rules"].append({"parameters": value, "fixed": option == "fix"})
        elif option == "bound":
            fields["rules"].append({"parameters": pattern, "low": low or None, "high": high or None})
        elif option == "pull":
            fields["rules"].append({"parameters": pattern, "pull": setting})
        elif option == "weight":
            fields["weights"].append({"series": pattern, "weight": setting})
        elif option == "only":
            fields["only"].append(value)
        else:
            fields[option] = value
        latest = {field: held[-1:] if isinstance(held, list) else held for field, held in fields.items()}
        validated(Stage, latest, f"--{option} {value}")
    return validated(Stage, fields, "--stage")
