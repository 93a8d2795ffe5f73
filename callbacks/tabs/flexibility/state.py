"""The Flexibility tab's settings, and the two runs that they stand for."""

from functools import cache, lru_cache
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, field_validator

from callbacks.analyses.flexibility import FlexibilityOptions, allowed_by, grounds_of
from callbacks.options.fields import OptionState, option_values, with_fields
from data.fleet.files import load_model
from data.fleet.flexibility import FLEXIBLE, NARROW, canoe_strategies
from engine.fleet.results.run import Run
from engine.fleet.simulation import simulate
from engine.fleet.studies.equal_returns import MAX_UNITS, Ground
from engine.fleet.studies.flexibility import with_tactics
from engine.messages import InputError, not_one_of
from layouts.flexibility.study import FlexibilityStudy

TWO_STOCKS = "two-stocks"  # the view that has controls and an answer of its own

_Ticked = Annotated[tuple[str, ...], Field(max_length=30)] | None


@with_fields(FlexibilityOptions)
class FlexibilityState(OptionState):
    """A field named after a strategy holds the tactics ticked for it; None stands for the paper's Table 5."""

    gillnetters: _Ticked = None
    liners_kayar: _Ticked = None
    liners_saint_louis: _Ticked = None
    liners_south: _Ticked = None
    ice_canoes: _Ticked = None
    ice_seiners: _Ticked = None
    seiners: _Ticked = None
    seiners_south: _Ticked = None
    stratum: str = "gillnets"
    stock: str = "soles"
    strategy: str = "liners_saint_louis"
    yearly: bool = True
    units: Annotated[float, Field(ge=0, le=MAX_UNITS)] = 100

    @field_validator("stratum", "stock", "strategy", *(strategy.id for strategy in canoe_strategies()))
    @classmethod
    def _check_names(cls, value: str | _Ticked, info: ValidationInfo) -> str | _Ticked:
        if value == ():
            raise InputError("tick at least one tactic")
        model = load_model(NARROW)
        lists = {"stratum": model.strata, "stock": model.stocks, "strategy": model.strategies}
        known = [item.id for item in lists.get(str(info.field_name), model.tactics)]
        for name in (value,) if isinstance(value, str) else value or ():
            if name not in known:
                raise not_one_of(name, known)
        return value

    @property
    def allowed(self) -> dict[str, tuple[str, ...]]:
        """The strategies whose ticks differ from Table 5."""
        ticked = ((strategy, getattr(self, strategy.id)) for strategy in canoe_strategies())
        return {s.id: tactics for s, tactics in ticked if tactics and set(tactics) != set(s.tactics)}

    def allowing(self, allowed: dict[str, tuple[str, ...]]) -> Self:
        return self.but(**{strategy.id: allowed.get(strategy.id) for strategy in canoe_strategies()})

    @property
    def grounds(self) -> tuple[Ground, Ground]:
        return grounds_of(options_of(self, two_stocks=True))


def options_of(state: FlexibilityState, *, two_stocks: bool) -> FlexibilityOptions:
    """The page computes from these and prints them, so its command cannot give other numbers."""
    own = {"allow": state.allowed, "two_stocks": (state.units,) if two_stocks else ()}
    return FlexibilityOptions.from_tab(option_values(FlexibilityOptions, state) | own)


def study(state: FlexibilityState) -> FlexibilityStudy:
    allowed = allowed_by(options_of(state, two_stocks=False))
    return FlexibilityStudy(_flexible_run(), _narrow_run(tuple(allowed.items())), edited=bool(allowed))


@cache
def _flexible_run() -> Run:
    return simulate(load_model(FLEXIBLE))


@lru_cache(maxsize=8)
def _narrow_run(allowed: tuple[tuple[str, tuple[str, ...]], ...]) -> Run:
    return simulate(with_tactics(load_model(NARROW), dict(allowed)))
