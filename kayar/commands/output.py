"""What an analysis returns, and how it is printed: results on standard output, warnings on standard error."""

import math
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any

import orjson

if TYPE_CHECKING:
    from layouts.panels import Panel


@dataclass(frozen=True)
class Result:
    """All but `values` are functions, so that nothing is worded or drawn unless it is asked for."""

    values: Mapping[str, Any]  # what --json prints and `kayar.run` returns. The keys are public
    print_text: Callable[[], None]
    sentence: Callable[[], str]  # the tab's answer, from the tab's own code
    summary: Callable[[], Mapping[Any, Mapping[str, Any]]]  # the main table: each row's label, and its cells
    chart: Callable[[], "Panel"]  # the tab's main chart
    draws: Callable[[], Mapping[str, Any]] | None = None  # by quantity

    @property
    def warnings(self) -> Sequence[object]:
        return self.values.get("warnings", ())


def print_result(result: Result, *, as_json: bool) -> None:
    if as_json:
        print(orjson.dumps(plain(result.values)).decode())
    else:
        result.print_text()
    warn(result.warnings)


def plain(value: Any) -> Any:
    """In JSON's types: arrays become lists, keys and messages become text, and NaN becomes None."""
    if isinstance(value, Enum):
        return value.value
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned columns, with floats to six significant digits."""
    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for first, *rest in lines:
        cells = [first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]
        print("  ".join(cells).rstrip())


def _cell(value: object) -> str:
    if value is None or value != value:
        return "-"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    return str(value)


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
