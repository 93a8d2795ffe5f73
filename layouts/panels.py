"""What a tab shows, as plain data that the browser draws. Every text is already translated."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from data.spreadsheets import Sheet
from engine.messages import translatable
from engine.origins import Origin
from layouts.controls import Button
from layouts.language import tr

Tone = Literal["", "gain", "loss"]
Width = Literal["full", "wide", "half", "third", "quarter"]  # "wide" is two thirds; a phone stacks all
Json = dict[str, Any]
COMMAND = "command"  # the key of a panel that gives one

ORIGIN_NAMES = {
    Origin.PUBLISHED: translatable("Published"),
    Origin.CORRECTED: translatable("Corrected"),
    Origin.ASSUMED: translatable("Assumed"),
    Origin.RECONSTRUCTED: translatable("Reconstructed"),
    Origin.SYNTHETIC: translatable("Synthetic"),
    Origin.FITTED: translatable("Fitted here"),
    Origin.USER: translatable("Your data"),
}
_PARTLY = {  # furthest from observation first: without the user's data, and with them
    Origin.SYNTHETIC: (translatable("Partly synthetic"), translatable("Your data, partly synthetic")),
    Origin.RECONSTRUCTED: (
        translatable("Partly reconstructed"),
        translatable("Your data, partly reconstructed"),
    ),
    Origin.ASSUMED: (translatable("Partly assumed"), translatable("Your data, with assumptions")),
}


def tone_of(change: float | None, negligible: float = 0.005) -> Tone:
    if change is None or not abs(change) >= negligible:
        return ""
    return "gain" if change > 0 else "loss"


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    note: str = ""
    tone: Tone = ""


@dataclass(frozen=True)
class Answer:
    """The top of a tab. `origins` says what comes from where, the data first; exports repeat it."""

    sentence: str
    figures: Sequence[KeyFigure]
    origins: Sequence[tuple[Origin, str]]
    warnings: Sequence[str] = ()
    caveat: str = ""  # one line that is always in view
    doubt: str = ""  # a second sentence, in lighter type; the two have 30 words at most
    subject: str = ""  # the measures, events or data in a line, which titles documents and signs images
    buttons: Sequence[Button] = ()  # the next step, beside the sentence

    @property
    def in_full(self) -> str:
        return f"{self.sentence} {self.doubt}".strip()


def badge_of(answer: Answer) -> Json | None:
    """One label for all the answer's origins, which never hides that some numbers were not observed."""
    kinds = list(dict.fromkeys(kind for kind, _ in answer.origins))
    if not kinds:
        return None
    weakest = next((kind for kind in _PARTLY if kind in kinds), None)
    own = Origin.USER in kinds
    if weakest is None or len(kinds) == 1 or (kinds[0] is Origin.SYNTHETIC and not own):
        kind = Origin.USER if own else kinds[0]
        return {"kind": kind, "label": tr(ORIGIN_NAMES[kind])}
    return {"kind": weakest, "label": tr(_PARTLY[weakest][own])}


@dataclass(frozen=True)
class Panel:
    key: str  # unique in its view; a panel with the same key is updated in place
    title: str
    _: KW_ONLY
    caption: str = ""
    width: Width = "full"


@dataclass(frozen=True)
class Chart(Panel):
    """Plotly traces and layout as plain dicts; see `charts`. Arrays may be NumPy's, and NaN is a gap.

    The browser escapes every text, so write "\\n" for a line break. The legend lists the named traces.
    """

    traces: Sequence[Json]
    layout: Json
    _: KW_ONLY
    height: int = 0  # pixels; 0 suits the width
    subject: str = ""  # the zoom and the camera stay until this or an axis title changes
    click: str = ""  # an action, called with the `x`, `y` and `customdata` of the point
    hint: str = ""  # how to use the chart; unlike the caption, it stays out of images, sheets and briefs
    sheet: Callable[[], Sheet] | None = None  # the download, where the traces' numbers would not do


@dataclass(frozen=True)
class Cell:
    """A number as it is shown; downloads carry `value`."""

    text: str
    value: float | None = None
    tone: Tone = ""


TableRow = Sequence[str | int | float | Cell | None]  # bare floats get four significant digits


@dataclass(frozen=True)
class Table(Panel):
    header: Sequence[str]
    rows: Sequence[TableRow]


@dataclass(frozen=True)
class Text(Panel):
    paragraphs: Sequence[str] = ()
    bullets: Sequence[str] = ()
    code: str = ""  # a command to copy
    highlight: bool = False


def command_panel(command: str, paragraphs: Sequence[str] = ()) -> Text:
    return Text(COMMAND, tr("Repeat this from the command line"), paragraphs, code=command)


@dataclass(frozen=True)
class Topic:
    """One heading of "How this works, and its limits"."""

    title: str
    paragraphs: Sequence[str]
