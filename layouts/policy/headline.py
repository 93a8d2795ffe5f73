"""The sentence, which names the measures and who pays, and its doubt: what would reverse it."""

import math
import re
from collections.abc import Iterator, Sequence

from engine.fleet.policy.outcomes import NEGLIGIBLE
from engine.fleet.policy.reversals import Assumption, Reversal
from layouts import fleet_quality
from layouts.fleet_words import name_of
from layouts.language import listed, number, percent, plural, tr
from layouts.policy.study import Found, PolicyStudy
from layouts.policy.words import canoes_name, income_name, kinds_of_measure, money, phrases

MOST_WORDS = 30  # in the sentence and its doubt together
_PAYERS_NAMED = 2


def headline(study: PolicyStudy, examples: Sequence[PolicyStudy], found: Found | None) -> tuple[str, str]:
    """`examples` stand in for a policy with no measure. `found` is a search that the headline reports on."""
    if found and found.best is None:
        failed = no_policy(found) + "."
        return failed, _sentence(study, failed) if study.measures.levers else ""
    if study.measures.levers:
        doubt = _doubt(study)
        return _sentence(study, doubt), doubt
    if found and found.best and not found.best.measures.levers:
        return tr("Within these goals, it is best to change nothing."), ""
    return _of_examples(study, examples)


def no_policy(found: Found) -> str:
    if found.findings.complete:
        return tr("No policy meets all the goals")
    return tr("The search was stopped before any policy met the goals")


def _of_examples(study: PolicyStudy, examples: Sequence[PolicyStudy]) -> tuple[str, str]:
    income = income_name(study.case).lower()
    gaining = [example for example in examples if example.direction > 0]
    if not gaining:
        turns = (fleet_quality.status_doubt(example.turn) for example in examples if example.turn)
        return tr("No simple measure is sure to raise {income}.", income=income), next(turns, "")
    best = max(gaining, key=lambda example: example.outcome.difference(example.outcome.outputs.income)[0])
    [measure] = phrases(best.case, best.measures)
    return tr(
        "Of these measures, {income} gains most with {measure}.", income=income, measure=measure
    ), _doubt(best)


def _sentence(study: PolicyStudy, beside: str) -> str:
    """The fullest wording that leaves room for the words `beside` it."""
    case, measures, effect = study.case, study.measures, _effect(study)
    names = (
        listed(phrases(case, measures)),
        listed(kinds_of_measure(measures)),
        tr("these measures"),
    )
    endings = list(_endings(study)) or [""]
    wordings = [(name, ending) for name in names for ending in endings]
    return _shortened(
        [tr("With {measures}, {effect}", measures=name, effect=effect) + f"{end}." for name, end in wordings],
        beside,
    )


def _shortened(wordings: Sequence[str], beside: str) -> str:
    def words(text: str) -> int:
        return sum(bool(re.search(r"\w", word)) for word in text.split())

    return next((text for text in wordings if words(text) + words(beside) <= MOST_WORDS), wordings[-1])


def _effect(study: PolicyStudy) -> str:
    changes, income = study.income_changes, income_name(study.case).lower()
    before, after = (float(side[0]) for side in study.outcome.means(study.outcome.outputs.income))
    if study.turn:
        return tr("{income} may rise or fall", income=income)
    if math.isnan(changes[0]) or before < 0:  # a share of no income says nothing
        amounts = {"before": number(before / study.money[1]), "after": money(study.model, after)}
        return tr("{income} goes from {before} to {after}", income=income, **amounts)
    size = percent(abs(changes[0]), 1 if abs(changes[0]) < 0.02 else 0)
    if study.direction > 0:
        return tr("{income} rises {size}", income=income, size=size)
    if study.direction < 0:
        return tr("{income} falls {size}", income=income, size=size)
    if max(map(abs, study.range_of(changes) or (0,))) < NEGLIGIBLE:
        return tr("{income} hardly changes", income=income)
    return tr("{income} may rise or fall", income=income)


def _endings(study: PolicyStudy) -> Iterator[str]:
    """Who pays: from all that are named, down to the one who pays most."""
    payers = [] if study.turn else _payers(study)
    fewest = len(payers) if study.measures.fuel < 0 else 1
    for count in range(len(payers), max(fewest, 1) - 1, -1):
        names = listed(name for name, _ in payers[:count])
        yield plural("; {payers} pays", "; {payers} pay", sum(n for _, n in payers[:count]), payers=names)


def _payers(study: PolicyStudy) -> list[tuple[str, int]]:
    """Each with its grammatical number. Those who pay a tax are named even if they gain in all."""
    outcome, case = study.outcome, study.case
    account, least = outcome.account, NEGLIGIBLE * abs(outcome.means(outcome.outputs.income)[0][0])
    canoes = canoes_name(case)
    losses = [
        (account.industry[0], tr("the industrial fleet"), 1),
        (account.state[0], tr("the state"), 1),
        (account.buyers[0], tr("fish buyers"), 2),
    ]
    if account.canoes[0] < -least and not study.measures.fuel < 0:
        losses.append((account.canoes[0], canoes, 2))
    elif len(outcome.outputs.fleets) > 1 and study.direction > 0:
        fleets = ((outcome.difference(outcome.outputs.fleets[f.id])[0], f) for f in case.model.artisanal)
        losses += ((loss, tr("the {fleet}", fleet=name_of(fleet)), 2) for loss, fleet in fleets)
    payers = [(name, count) for loss, name, count in sorted(losses) if loss < -least][:_PAYERS_NAMED]
    if study.measures.fuel < 0:
        taxed = canoes if account.canoes[0] < -least else tr("{canoes} (in tax)", canoes=canoes)
        payers = [*payers[:1], (taxed, 2)]
    return payers


def _doubt(study: PolicyStudy) -> str:
    if study.turn:
        return fleet_quality.status_doubt(study.turn)
    if study.reversals:
        return reversal_words(study.reversals[0])
    nation = study.outcome.account.nation
    low, high = study.range_of(nation) or (nation[0], nation[0])
    if min(low, nation[0]) < 0 < max(high, nation[0]):
        return tr("The nation may gain or lose.")
    if abs(nation[0]) <= NEGLIGIBLE * abs(study.outcome.means(study.outcome.outputs.income)[0][0]):
        return tr("The nation neither gains nor loses.")
    if nation[0] > 0:
        return tr("No single assumption reverses the nation's gain.")
    return tr("No single assumption reverses the nation's loss.")


def reversal_words(reversal: Reversal) -> str:
    assumption, value, of_income, gains = reversal
    if assumption is Assumption.INDUSTRY_COST:
        if gains:
            return tr(
                "The nation gains only if industry's costs exceed {share} of sales.", share=percent(value)
            )
        return tr("The nation loses if industry's costs exceed {share} of sales.", share=percent(value))
    condition = {
        Assumption.MADE_UP: (tr("no closed day were made up"), tr("boats made up every closed day")),
        Assumption.ENTRY: (tr("no new boat entered"), tr("new boats entered fast")),
        Assumption.PRICES: (tr("prices ignored landings"), tr("prices reacted strongly to landings")),
        Assumption.REACH: (tr("rules reached little of industry"), tr("rules reached all of industry")),
    }[assumption][value == 1]
    if of_income:
        return (
            tr("Income would rise if {so}.", so=condition)
            if gains
            else tr("Income would fall if {so}.", so=condition)
        )
    return (
        tr("The nation would gain if {so}.", so=condition)
        if gains
        else tr("The nation would lose if {so}.", so=condition)
    )
