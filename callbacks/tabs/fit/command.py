"""The command that repeats a fit."""

from collections.abc import Sequence

from engine.fleet.fitting.plan import Stage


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
