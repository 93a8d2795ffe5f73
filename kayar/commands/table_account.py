"""What a command says of the tables that it reads: on standard error, in a refusal, and in its JSON."""

import sys
from collections.abc import Iterator, Sequence
from typing import Any

from callbacks.options.lines import joined
from callbacks.tabs.table_words import answer_words
from data.tables import Preview
from data.tables.account import Question
from data.tables.cells.values import listing
from engine.messages import InputError

_WAYS = {"sum": "--sum adds them up", "apart": "--apart keeps them apart"}


def give_account(files: Sequence[Preview], prefixes: Sequence[str]) -> None:
    """Refuse the files, with every question, if any is open. `prefixes` start each file's own options."""

    def first_answers(questions: Sequence[Question]) -> str:
        words = (
            answer_words(question.answers[0].choices, files[question.place].headers, prefixes[question.place])
            for question in questions
            if question.answers
        )
        return joined([word for each in words for word in each])

    for line in (line for shown in files for line in _account(shown)):
        print(line, file=sys.stderr)
    if guesses := [guess for shown in files for guess in shown.guesses]:
        print(f"If the guesses are right, confirm them with: {first_answers(guesses)}", file=sys.stderr)
    if questions := [question for shown in files for question in shown.questions]:
        lines = [str(questions[0])]
        if len(questions) > 1:
            lines = [
                f"There are {len(questions)} questions.",
                *(f"{n}. {q}" for n, q in enumerate(questions, 1)),
            ]
        if example := first_answers(questions):
            lines.append(f"Add options like these, which take the first answer offered: {example}")
        raise InputError("{problem}", problem="\n".join(lines))


def _account(shown: Preview) -> Iterator[str]:
    """Its warnings are left to the result, which carries them."""
    sheet = f", sheet {shown.sheet.strip()}" if shown.sheet else ""
    yield f"{shown.name}{sheet}: {shown.rows_kept} of {shown.rows_read} rows kept."
    for use in shown.uses:
        named = (f"{header} ({unit})" if unit else header for header, unit in use.columns)
        yield f"  {use.label}: {', '.join(named)}"
    if shown.left_out:
        yield f"  Left out: {', '.join(shown.left_out)}"
    yield from (f"  {notice}" for notice in shown.notices)
    yield from (f"  A guess: {guess}" for guess in shown.guesses)
    for pick in shown.picks:
        if pick.split and pick.split.way and pick.header not in (*shown.file.summed, *shown.file.apart):
            others = [_WAYS[way] for way in pick.split.ways if way != pick.split.way]
            picking = f"--where picks among: {listing(pick.values)}"
            yield f"  For “{pick.header}”, {', and '.join([*others, picking])}."
    if len(shown.sheets) > 1 and shown.file.sheet is None:
        yield f"  --sheet chooses among: {', '.join(name.strip() for name in shown.sheets)}."


def reading_of(files: Sequence[Preview]) -> dict[str, Any]:
    """The `reading` of a result. Its keys are public."""
    return {
        "files": [
            {
                "name": shown.name,
                "sheet": shown.sheet,
                "rows_read": shown.rows_read,
                "rows_kept": shown.rows_kept,
                "columns": [
                    {"header": header, "role": _role(shown, position), "certainty": meaning.certainty}
                    for position, (header, meaning) in enumerate(
                        zip(shown.headers, shown.meanings, strict=True)
                    )
                ],
                "notices": list(map(str, shown.notices)),
            }
            for shown in files
        ],
        "guesses": [str(guess) for shown in files for guess in shown.guesses],
    }


def _role(shown: Preview, position: int) -> str | None:
    return next((name for name, positions in shown.columns.items() if position in positions), None)
