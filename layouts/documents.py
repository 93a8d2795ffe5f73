"""What a tab gives to the two documents: the Brief for someone who decides, the Report for who checks."""

from collections.abc import Sequence
from dataclasses import dataclass

from data.tables import Preview
from layouts.language import tr
from layouts.panels import Answer, Chart, Panel, Table, Text
from layouts.previews import on_page, preview_json

_ROWS_SHOWN = 8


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


def reading(digest: str, shown: Preview) -> list[Panel]:
    """How a file was read, as its preview told the user."""
    account = preview_json(shown)
    facts = [
        (use["label"], ", ".join(f"{c['header']} {c['unit']}".strip() for c in use["columns"]))
        for use in account["uses"]
    ]
    facts += [(pick["label"], pick["chosen"]) for pick in account["picks"] if pick["chosen"]]
    facts += [
        (tr("Sheet"), account["sheet"]),
        (tr("Columns left out"), ", ".join(account["leftOut"])),
        (tr("Rows kept"), account["rowsKept"]),
        (tr("Fingerprint of the file"), digest),
    ]
    bullets = [tr("{label}: {text}", label=label, text=text) for label, text in facts if text]
    bullets += [
        *account["warnings"],
        *(on_page(guess.message) for guess in shown.guesses),
        *account["notices"],
    ]
    return [
        Text(f"read-{digest}", shown.name, bullets=list(dict.fromkeys(bullets))),
        Table(
            f"rows-{digest}", tr("The first rows, as they were read"), shown.headers, shown.rows[:_ROWS_SHOWN]
        ),
    ]
