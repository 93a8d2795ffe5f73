"""What the Production tab gives to the Brief and the Report."""

from collections.abc import Sequence
from dataclasses import replace

from engine.production.assessment import NO_PROCESS_ERROR
from engine.production.state_space.rules import Kind, Rule
from layouts.documents import Brief, Section
from layouts.language import percent, say, tr
from layouts.panels import Answer, Chart, Panel, Table
from layouts.production import managed, rules, tables
from layouts.production.managed import ManagedStock
from layouts.production.status import status_in_words
from layouts.production.study import ProductionStudy, span

_MILESTONES = (4, 9)  # years after the first


def of_rule(stock: ManagedStock) -> Brief:
    study, result, trial = stock.study, stock.result, stock.trial
    rows = [
        [study.last_year, study.amount(study.fit.observations.catch[-1], 4), tr("taken")],
        [stock.next_year, stock.next_catch, tr("at most")],
    ]
    for at in _MILESTONES:
        likely = trial.catch.at(at)
        rows.append([study.when(trial.years[at]), study.amount(likely.value), span(likely, study.amount)])
    header = [tr("Year"), tr("Catch"), tr("Range")]
    table = Table("advice", tr("The advice"), header, rows, caption=_in_plain_words(stock.rule))
    sureness = "" if result.is_trusted else say(result.reservations[0])
    if result.status_known:
        sureness = f"{status_in_words(study)} {sureness}".strip()
    tested = tr(
        "The rule was tried on 1,000 stocks that all agree with the data, through good and bad years."
    )
    limit = tr(
        "The rule protects the stock only if the catch is enforced and fully reported, and is revised at "
        "least every second year."
    )
    shown = [replace(chart, width="half") for chart in rules.course(stock)]
    return Brief(managed.advice(stock), shown, f"{sureness} {tested}", limit, table)


def _in_plain_words(rule: Rule) -> str:
    basis = {
        Kind.FRACTILE: tr("The rule: each year's catch is a cautious share of the stock, as newly assessed."),
        Kind.INDEX: tr("The rule: each year's catch is in proportion to the abundance index."),
        Kind.TREND: tr("The rule: each year's catch follows the trend of the abundance index."),
        Kind.CONSTANT: tr("The rule: the catch stays the same, whatever the stock does."),
    }
    rest = tr(
        "It rises by at most {share} a year. The Report has its wording for a decree.",
        share=percent(rule.max_change),
    )
    return f"{basis[rule.kind]} {rest}"


def of_fit(study: ProductionStudy, answer: Answer, overview: Sequence[Panel]) -> Brief:
    """Where there is no rule: a constant catch, or a fit with no process error."""
    shown = [panel for panel in overview if isinstance(panel, Chart)][:2]
    sureness = f"{status_in_words(study) if study.status_known else ''} {study.reservation}".strip()
    if study.is_state_space:
        limit = tr("A constant catch does not respond if the stock falls. A harvest rule is safer.")
    else:
        limit = say(NO_PROCESS_ERROR)
    subject = answer.subject or tr("One stock, assessed with the model “{model}”", model=study.name)
    return Brief(replace(answer, subject=subject), shown, sureness, limit)


def inputs(study: ProductionStudy) -> Section:
    return Section(tr("Data"), [tables.inputs(study)])
