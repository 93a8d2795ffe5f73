"""The command line that repeats what the Production tab shows."""

import shlex

from callbacks.tabs.production.state import ProductionState, described, priors_of, settings_of
from callbacks.tabs.table_words import file_words
from data.production.examples import PAPER_ALPHA
from engine.production.settings import Driver, Settings
from engine.production.state_space.priors import DEPLETION, RESILIENCE, Range


def command(state: ProductionState) -> str:
    source = file_words(state.table.file()) if state.table else ["--example", state.example]
    if state.is_lesson and state.true_alpha != PAPER_ALPHA:
        source += ["--true-alpha", str(state.true_alpha)]
    words = ["kayar", "production", *source, "--form", state.form]
    words += _state_space(state) if state.is_state_space else ["--driver", state.driver]
    settings = settings_of(state)
    for name in ("window", "alpha", "alpha_fall", "start_share", "catch_cv"):
        if getattr(settings, name) != getattr(Settings, name):
            words += [f"--{name.replace('_', '-')}", str(getattr(settings, name))]
    if state.indices is not None:
        words += [f"--index={name}" for name in state.indices or [""]]
    months = described(state, state.months) if settings.timing else []
    for option, pairs in (("month", months), ("cv", settings.cvs)):
        words += [f"--{option}={name}={value}" if name else f"--{option}={value}" for name, value in pairs]
    return shlex.join([*words, *_future(state)])


def _state_space(state: ProductionState) -> list[str]:
    priors, usual = priors_of(state), ProductionState()
    options = {
        "priors": state.priors if state.priors != usual.priors else None,
        "resilience": state.resilience if state.resilience in RESILIENCE else None,
        "prior-r": None if state.resilience in RESILIENCE else _range(priors.r),
        "prior-start": priors.start
        and (state.depletion if state.depletion in DEPLETION else _range(priors.start)),
        "prior-k": _range(priors.capacity),
        "process-error": priors.process_error,
        "error-floor": priors.error_floor,
        "max-share": priors.ceiling,
        "seed": state.seed or None,
        "chance": state.chance_pct / 100 if state.chance_pct != usual.chance_pct else None,
    }
    words = [
        word for name, value in options.items() if value is not None for word in (f"--{name}", str(value))
    ]
    return ["--state-space", *words, *(["--steady-start"] if state.steady_start else [])]


def _range(ends: Range | None) -> str | None:
    return ",".join(map(str, ends)) if ends else None


def _future(state: ProductionState) -> list[str]:
    if state.driver is Driver.EQUILIBRIUM:
        return []
    words = ["--level", str(state.level)] if state.level != 1 else []
    if state.catch is not None and state.driver is Driver.CATCH:
        words = ["--catch", str(state.catch)]
    if state.by_year is not None and state.is_state_space:
        return [*words, "--by", str(state.by_year)]
    return [*words, "--horizon", str(state.horizon)] if state.horizon != 10 else words
