"""What the user chooses about a fit."""

from dataclasses import dataclass
from enum import StrEnum

from engine.messages import InputError, Message, translatable

MAX_ALPHA = 0.9
MAX_WINDOW = 15
START_SHARES = (0.02, 1.5)


class Form(StrEnum):
    SCHAEFER = "schaefer"
    FOX = "fox"
    PELLA = "pella"
    REFUGE = "refuge"


class Driver(StrEnum):
    CATCH = "catch"  # annual difference model, lognormal indices
    EFFORT = "effort"  # exact integration, least squares on catches
    EQUILIBRIUM = "equilibrium"  # CPUE against the weighted mean of recent effort


FORM_NAMES = {
    Form.SCHAEFER: translatable("Schaefer"),
    Form.FOX: translatable("Fox"),
    Form.PELLA: translatable("Pella–Tomlinson"),
    Form.REFUGE: translatable("Inaccessible biomass"),
}


@dataclass(frozen=True)
class Settings:
    """A model and how to fit it. No starting values are needed.

    alpha: the refuge form's inaccessible share of K in the first year; estimated if None.
    alpha_fall: the part of that share which is lost, in a straight line, by the last year.
    start_share: the first year's biomass over K; estimated if None.
    window: the years of effort that the equilibrium approximation averages.
    indices: the names of those to use; all of them if None.
    """

    form: Form = Form.SCHAEFER
    driver: Driver = Driver.CATCH
    alpha: float | None = None
    alpha_fall: float = 0.0
    start_share: float | None = None
    window: int = 3
    indices: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "form", Form(self.form))
        object.__setattr__(self, "driver", Driver(self.driver))
        require_within(Message("The inaccessible share α"), self.alpha, 0, MAX_ALPHA)
        require_within(Message("The fall in α"), self.alpha_fall, 0, 1)
        require_within(Message("The first year's share of K"), self.start_share, *START_SHARES)
        require_within(Message("The window"), self.window, 1, MAX_WINDOW)


def require_within(name: Message, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError("{name} must be between {low:g} and {high:g}.", name=name, low=low, high=high)
