"""The base of every value that a tab's state holds."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict

from data.validation import validated
from engine.messages import Message


class Frozen(BaseModel):
    """Hashable, so that `functools.lru_cache` can key on it: use tuples, never lists or dicts."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, str_max_length=300)

    @classmethod
    def checked(cls, values: object) -> Self:
        return validated(cls, values, Message("Settings"))

    def but(self, **changes: Any) -> Self:
        """A checked copy with these fields changed."""
        return self.checked({**dict(self), **changes})
