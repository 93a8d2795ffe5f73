"""What a kind of file asks of the table reader."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from data.tables.account import Account
from data.tables.cells.values import Grid
from data.tables.files import TableFile
from data.tables.meaning.roles import Role
from data.tables.meaning.table import Table


@dataclass(frozen=True)
class Format:
    """Only `roles` is needed. The functions get one table for each file that is joined.

    choose: corrects the columns that the headers suggest, with `Table.assign`.
    interpret: reads the values. A preview runs it too, to show what it adds to each table's account.
    measures: roles that a long table may name in a column of variables, beside a column of values.
    choices: the fields of `TableFile` that can have an effect, from `summed` on; `units` always can.
    own_grid: lays out a file that is no ordinary table, or gives None.
    """

    roles: Sequence[Role]
    choose: Callable[[Sequence[Table]], None] | None = None
    interpret: Callable[[Sequence[Table]], object] | None = None
    measures: Sequence[Role] = ()
    choices: Sequence[str] = ()
    own_grid: Callable[[TableFile, Account], Grid | None] | None = None
