"""What a kind of file asks of the table reader."""

from collections.abc import Sequence
from dataclasses import dataclass

from data.tables.roles import Role


@dataclass(frozen=True)
class Format:
    roles: Sequence[Role]
