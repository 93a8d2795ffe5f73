"""Tables of the best options, of those that always gain, and of ours beside the paper's."""

from dataclasses import replace
from itertools import product

import numpy as np

from data.octopus import paper
from engine.octopus.advice import ALL_YEARS, Analysis, Gains, Option
from engine.octopus.projection import Closure
from engine.origins import Origin
from layouts.language import MISSING, plural, tr
from layouts.octopus import words
from layouts.octopus.study import OctopusStudy
from layouts.panels import Cell, Panel, Table, Text

_RANKED, _ROBUST = 6, 15  # rows


def ranking(study: OctopusStudy) -> Table:
    agreement, analysis = study.agreement, study.analysis
    rows: list[list[str | Cell]] = []
    for option in dict.fromkeys([agreement.advised, *agreement.leaders(_RANKED), agreement.safest]):
        gains = agreement.of(option)
        payback = words.payback_figure("", analysis.payback(option), analysis.catch.years.tolist())
        spans = map(words.span_cell, (gains[:, ALL_YEARS], np.nanmin(gains[:, :ALL_YEARS], axis=1)))
        rows.append([words.starred(analysis, option), *spans, words.remarks(payback.value, payback.note)])
    header = [tr("Option"), tr("All years together"), tr("Worst year"), tr("It pays back within a year")]
    title = tr("The advised option, its rivals and the safest, over all the plausible models")
    return Table("ranking", title, header, rows, caption=words.footnote(analysis))


def robust(study: OctopusStudy, lowest: Gains) -> Table:
    analysis, year = study.analysis, study.year
    scores, worst = lowest.percent[..., year], lowest.in_worst_year
    count = int((scores > 0).sum())
    options = lowest.ranked(np.nan_to_num(scores), min(count, _ROBUST))
    rows: list[list[str | Cell]] = [
        [
            words.starred(analysis, option),
            words.gain_cell(lowest.of(option)[year]),
            words.gain_cell(analysis.gains.of(option)[year]),
            words.gain_cell(worst[lowest.place(option)]),
        ]
        for option in options
    ]
    title = plural(
        "{count} option gains for every M from 0.1 to 0.3, {period}",
        "{count} options gain for every M from 0.1 to 0.3, {period}",
        count,
        period=words.period(analysis.catch, year),
    )
    header = [
        tr("Option"),
        tr("Lowest for M from 0.1 to 0.3"),
        tr("At your M"),
        tr("Worst year at the worst M"),
    ]
    always = tr("Those that also gain in every single year: {count}.", count=int((worst > 0).sum()))
    cut = tr("The best {count} are listed.", count=_ROBUST) if count > _ROBUST else ""
    caption = " ".join(filter(None, (cut, always, words.footnote(analysis))))
    return Table("robust", title, header, rows, caption=caption)


def beside_the_paper(study: OctopusStudy) -> list[Panel]:
    analysis, year = replace(study.analysis, equal_years=False), study.year  # as the paper weighs them
    if not paper.is_comparable(analysis):
        text = tr(
            "The paper's figures apply only to the reconstructed catches, counted in tonnes, with its own "
            "sizes and fleet. Reset those settings to compare."
        )
        return [Text("paper", tr("Tables 4 and 5"), [text])]
    period = words.period(analysis.catch, year)
    sizes = sorted({cell.min_size_g for cell in paper.table4()})
    closures = list(dict.fromkeys(Closure(cell.first_month, cell.months) for cell in paper.table4()))
    calibrated = analysis.at(paper.PAPER_M)
    table4 = [
        [
            words.closure_name(closure),
            *_pairs([calibrated] * len(sizes), year, [Option(closure, s) for s in sizes]),
        ]
        for closure in closures
    ]
    unseen = [mortality for mortality in paper.table5() if mortality != paper.PAPER_M]
    others = [analysis.at(mortality) for mortality in unseen]
    table5 = [
        [words.size_name(size), *_pairs(others, year, [Option(paper.ADVICE.closure, size)] * len(others))]
        for size in sizes
    ]
    return [
        Table(
            "table5",
            tr("Table 5, the validation: July–August closed, {period}", period=period),
            [tr("Minimum size"), *_headers([tr("M = {m:g}", m=m) for m in unseen])],
            table5,
            caption=tr("The reconstruction never saw these figures, which the paper rounds to whole points."),
        ),
        Table(
            "table4",
            tr("Table 4, the calibration: M = 0.25, {period}", period=period),
            [tr("Closure"), *_headers([words.size_name(size) for size in sizes])],
            table4,
            caption=tr(
                "The reconstruction was fitted to these figures, so agreement proves little. "
                "† Misprinted: a lost minus sign is restored, and a repeated figure left out."
            ),
        ),
    ]


def _headers(names: list[str]) -> list[str]:
    return [
        tr("{label}: {text}", label=name, text=who) for name, who in product(names, (tr("ours"), tr("paper")))
    ]


def _pairs(studies: list[Analysis], year: int, options: list[Option]) -> list[str | Cell]:
    cells: list[str | Cell] = []
    for analysis, option in zip(studies, options, strict=True):
        printed = paper.printed_gain(analysis, year, option)
        gain = printed.gain_pct if printed else None
        mark = " †" if printed and printed.origin is Origin.CORRECTED else ""
        text = MISSING if gain is None else words.gain(gain)
        cells += [
            words.gain_cell(analysis.gain(option)[year]),
            Cell(text + mark, np.nan if gain is None else gain),
        ]
    return cells
