"""What the typed functions return."""

import html
import re
import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pandas as pd

from callbacks.options import OneOf, Options, Switch, refusal
from engine.messages import InputError
from kayar import commands
from kayar.commands.output import Result, plain, warn
from layouts.panels import Chart

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_TEXT_KEYS = ("name", "text", "hovertext", "ticktext", "categoryarray", "x", "y")
_TITLE_WIDTH = 80


class Analysis:
    """The result of `kayar.production`, `kayar.fit` or another typed function."""

    def __init__(self, options: type[Options], result: Result) -> None:
        self._options, self._result = options, result

    @property
    def answer(self) -> str:
        """The tab's headline."""
        return self._result.sentence()

    @property
    def warnings(self) -> list[str]:
        return [in_python(self._options, str(warning)) for warning in self._result.warnings]

    @property
    def draws(self) -> pd.DataFrame | None:
        """The posterior, with a row a draw and a column a quantity. None but for a state-space fit."""
        return pd.DataFrame(self._result.draws()) if self._result.draws else None

    def summary(self) -> pd.DataFrame:
        """The main table: estimates with their intervals, or the options compared."""
        table = pd.DataFrame.from_dict(dict(self._result.summary()), orient="index")
        if origin := self._result.values.get("origin"):
            table.attrs["origin"] = str(origin)
        return table

    def to_dict(self) -> dict[str, Any]:
        """Everything, as the command prints it with --json."""
        return plain(self._result.values)

    def figure(self) -> "Figure":
        """The tab's main chart."""
        from plotly.graph_objects import Figure

        chart = self._result.chart()
        if not isinstance(chart, Chart):
            raise refusal(f"This result has no chart. {self.answer}")
        title = {"text": _wrapped(chart.title), "subtitle": {"text": _wrapped(chart.caption)}}
        layout = {"template": "plotly_white", **_escaped(chart.layout), "title": title}
        return Figure([_escaped(trace) for trace in chart.traces], layout)

    def __repr__(self) -> str:
        count = len(self._result.warnings)
        doubts = f" ({count} warning{'s' * (count > 1)})" * bool(count)
        return f"<kayar.{self._options.command}: {self.answer}{doubts}>"


def _escaped(value: Any, key: str = "") -> Any:
    """Plotly reads tags in text, and a user's names must stay text."""
    if isinstance(value, dict):
        return {name: _escaped(item, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_escaped(item, key) for item in value]
    is_text = isinstance(value, str) and key in _TEXT_KEYS
    return html.escape(value, quote=False).replace("\n", "<br>") if is_text else value


def _wrapped(text: str) -> str:
    return _escaped(textwrap.fill(text, _TITLE_WIDTH), "text")


def analysed(options: type[Options], read: Callable[[], Options]) -> Result:
    """The analysis for the options that `read` gives. Its errors and warnings name Python's arguments."""
    try:
        result = commands.analyse(read())
    except InputError as error:
        raise refusal(in_python(options, str(error))) from None
    warn(in_python(options, str(warning)) for warning in result.warnings)
    return result


def in_python(options: type[Options], sentence: str) -> str:
    """A sentence about flags, reworded: --prior-r becomes prior_r, and --driver catch driver='catch'."""
    by_flag = {declared.flag: declared for declared in options.declared.values()}

    def argument(match: re.Match[str]) -> str:
        declared, following = by_flag.get(match["flag"]), match["following"] or ""
        if declared is None:
            return match[0]
        if isinstance(declared.kind, OneOf) and following.strip() in declared.kind.words:
            return f"{declared.name}={following.strip()!r}"
        return declared.name + "=True" * (type(declared.kind) is Switch) + following

    # A table's choices are text: --where stock=cod becomes where='stock=cod'.
    sentence = re.sub(
        r'--(where|column|unit|repeated) (?:"([^"]*)"|([^\s=]+=[^\s),]*))',
        lambda match: f"{match[1]}={match[2] or match[3]!r}",
        sentence,
    )
    if table := options.declared.get("table"):
        sentence = re.sub(rf"\b{table.kind.metavar}\b", "table", sentence)
    return re.sub(r"(?<![\w-])(?P<flag>--[a-z][a-z-]*)(?P<following> \w[\w-]*)?", argument, sentence)
