"""The small types that models and scenarios are made of."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from engine.origins import Origin

MAX_STEPS_PER_YEAR = 366
MAX_YEAR = 9999
MAX_MAGNITUDE = 1e15  # keeps every product of parameters and multipliers finite

Id = Annotated[str, Field(min_length=1, max_length=120, pattern=r"^[^\x00-\x1f]+$")]
Text = Annotated[str, Field(min_length=1, max_length=200)]
Number = Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Amount = Annotated[float, Field(ge=0, le=MAX_MAGNITUDE)]
Positive = Annotated[float, Field(ge=1 / MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Share = Annotated[float, Field(ge=0, le=1)]
Year = Annotated[int, Field(ge=-100, le=MAX_YEAR)]
Period = Annotated[int, Field(ge=1, le=MAX_STEPS_PER_YEAR)]


class Frozen(BaseModel):
    """Immutable, finite, and with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Label(Frozen):
    """A name in the user's words. Names are data, so they carry their own translation."""

    en: Text
    fr: Text | None = None

    def text(self, language: str) -> str:
        return self.fr if language == "fr" and self.fr else self.en


class Source(Frozen):
    """Where a value comes from: the table that prints it, or the reason for it."""

    origin: Origin
    note: Annotated[str, Field(max_length=1000)] = ""
