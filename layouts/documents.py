"""What a tab gives to the two documents: the Brief for someone who decides, the Report for who checks."""

from collections.abc import Sequence
from dataclasses import dataclass

from layouts.panels import Answer, Chart, Panel, Table


@dataclass(frozen=True)
class Brief:
    """One A4 page about one thing. Its title is the answer's `subject`, and the link is added."""

    answer: Answer
    charts: Sequence[Chart]  # one or two
    sureness: str  # how sure it is, in two or three sentences
    limit: str  # the main limit, in one or two
    gains: Table | None = (
        None  # who gains and loses, or the advice, in eight rows at most; else the key figures
    )


@dataclass(frozen=True)
class Section:
    """One heading of the Report."""

    title: str
    panels: Sequence[Panel]
