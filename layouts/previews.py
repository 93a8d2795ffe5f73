"""The preview of an upload as plain data, in the user's language. `assets/js/preview/` draws it."""

import re

from data.tables import Format, Preview, TableFile
from data.tables.account import Question
from engine.messages import Message
from layouts.language import month_name, number, say, tr
from layouts.panels import Json

_TAKE_A_UNIT = ("catch", "cpue", "tonnes", "per_species")
_MOST_PLOTS, _MOST_ANSWERS = 8, 100
_FOR_COMMANDS = re.compile(r" \((?:in a command|en ligne de commande)\s?: (?:[^()]|\([^()]*\))*\)")


def format_json(wanted: Format) -> Json:
    return {
        "roles": [
            {
                "name": role.name,
                "label": tr(role.label),
                "required": role.required,
                "many": role.many,
                "weighed": role.name in _TAKE_A_UNIT,
            }
            for role in wanted.roles
        ],
        "joins": "joined" in wanted.choices,
        "monthNames": [month_name(month) for month in range(1, 13)],
    }


def preview_json(shown: Preview) -> Json:
    return {
        "sheets": shown.sheets,
        "sheet": shown.sheet,
        "headers": shown.headers,
        "rows": shown.rows,
        "rowCount": shown.rows_kept,
        "rowsKept": tr("{kept:,d} of {read:,d}", kept=shown.rows_kept, read=shown.rows_read),
        "columns": dict(shown.columns),
        "uses": [
            {
                "label": say(use.label),
                "columns": [{"header": _named(h), "unit": _said(unit)} for h, unit in use.columns],
            }
            for use in shown.uses
        ],
        "leftOut": list(map(_named, shown.left_out)),
        "roleOf": [
            {"label": say(role) if role else "", "certainty": certainty} for role, certainty in shown.meanings
        ],
        "questions": [_question_json(question, shown.file) for question in shown.questions],
        "guesses": [_question_json(guess, shown.file) for guess in shown.guesses],
        "totals": [
            {
                "label": _said(name),
                "years": years,
                "values": [values[year] for year in years],
                "top": number(max(values.values())),
            }
            for name, values in list(shown.totals.items())[:_MOST_PLOTS]
            if (years := sorted(values))
        ],
        "picks": [
            {
                "header": pick.header,
                "label": _named(pick.header),
                "values": pick.values,
                "chosen": pick.chosen,
                "way": pick.split and pick.split.way,
                "ways": pick.split.ways if pick.split else (),
                "asked": any(question.rows == pick.header for question in shown.questions),
            }
            for pick in shown.picks
        ],
        "relevant": sorted(shown.relevant),
        "notices": [on_page(notice) for notice in shown.notices],
        "warnings": [on_page(warning) for warning in shown.warnings],
    }


def _question_json(question: Question, file: TableFile) -> Json:
    """With each answer, the choices as they would then stand. A pick answers a question on rows."""
    answers = [
        {"label": _said(label), "choices": {name: getattr(file.answered(choices), name) for name in choices}}
        for label, choices in question.answers[: 0 if question.rows else _MOST_ANSWERS]
    ]
    return {"text": on_page(question.message), "rows": question.rows, "answers": answers}


def on_page(message: Message) -> str:
    """Without its advice on the command line: the preview has a control for that."""
    return _FOR_COMMANDS.sub("", say(message))


def _named(header: str) -> str:
    return tr("column {number}", number=header[1:]) if re.fullmatch(r"@\d+", header) else header


def _said(text: str | Message) -> str:
    return say(text) if isinstance(text, Message) else text
