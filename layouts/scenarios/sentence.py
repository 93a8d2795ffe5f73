"""What happens to income, as one would say it aloud, and then its doubt.

A direction is given only where all the plausible range agrees.
"""

from engine.fleet.results.run import Quantity
from layouts.fleet_quality import status_doubt
from layouts.fleet_words import amount_unit, has_industry, is_senegal
from layouts.language import number, percent, tr
from layouts.scenarios.changes import NOTICEABLE, Change
from layouts.scenarios.study import ScenariosStudy

SLIGHT = 0.02  # a range within this of the baseline is no change to speak of


def headline(chosen: ScenariosStudy) -> str:
    if not chosen.scenario.events:
        return tr("With no event, the scenario is the baseline.")
    doing = _predicate(chosen)
    if chosen.stratum:
        return tr("{gear}: fishers {do}", gear=chosen.stratum_name, do=doing)
    if is_senegal(chosen.model):
        return tr("Canoes {do}", do=doing)
    return (
        tr("Small-scale fishers {do}", do=doing)
        if has_industry(chosen.model)
        else tr("Fishers {do}", do=doing)
    )


def doubt(chosen: ScenariosStudy) -> str:
    if not chosen.scenario.events:
        return tr("Move a slider or add an event.")
    if not chosen.members:
        return tr("This model gives no range of doubt.")
    last = chosen.judged(chosen.income)
    if last.is_nil:
        return ""
    if turn := chosen.turn:
        return status_doubt(turn)
    if last.sign and last.share_range:
        low, high = sorted(abs(end) for end in last.share_range)
        ends = {"low": number(round(100 * low)), "high": percent(high)}
        if percent(low) == percent(high):
            return tr("The plausible models agree.")
        if last.sign > 0:
            return tr("The gain could be anywhere from {low} to {high}.", **ends)
        return tr("The loss could be anywhere from {low} to {high}.", **ends)
    span = last.range_in_words(*amount_unit(chosen.model, Quantity.INCOME))
    return tr("The change could be {span}.", span=span)


def _predicate(chosen: ScenariosStudy) -> str:
    last = chosen.judged(chosen.income)
    parts = {"outcome": _outcome(chosen, last), "when": chosen.when()}
    if start := _other_start(chosen, last):
        if last.sign and not _is_in_the_red(last) and not last.is_nil:
            parts["outcome"] = _by_how_much(chosen, last)  # the verb has been said
        if _turns_with_trawlers(chosen, last):
            return tr("{start}, then {outcome} {when} as trawlers improve.", start=start, **parts)
        return tr("{start}, then {outcome} {when}.", start=start, **parts)
    if last.sign > 0 and chosen.state_cost > 0:  # income counts a subsidy, so it must not pass for free
        return tr("{outcome} {when}, with the state's money.", **parts)
    if last.sign and last.after > 0 and not last.is_nil:
        return tr("{outcome} {when} than they otherwise would.", **parts)
    return tr("{outcome} {when}.", **parts)


def _is_in_the_red(change: Change) -> bool:
    """Nobody says "120% less", so a sure fall that ends below zero counts too."""
    return change.after_range[1] < 0 or (change.after < 0 and change.sign < 0)


def _outcome(chosen: ScenariosStudy, change: Change) -> str:
    low, high = change.size_range
    if change.is_nil:
        return tr("earn nothing")
    if _is_in_the_red(change):
        if change.sign > 0:
            return tr("lose less money")
        return tr("lose more money") if change.sign < 0 and change.before < 0 else tr("lose money")
    if change.sign:
        return tr("earn {amount}", amount=_by_how_much(chosen, change))
    if max(-low, high) < SLIGHT:
        return tr("earn about the same")
    if low > -NOTICEABLE:
        return tr("earn the same or more")
    return tr("earn the same or less") if high < NOTICEABLE else tr("may earn more or less")


def _by_how_much(chosen: ScenariosStudy, change: Change) -> str:
    if change.share is None:
        unit, scale = amount_unit(chosen.model, Quantity.INCOME)
        size = f"{number(abs(change.amount) / scale, 2)} {unit}"
    else:
        size = percent(abs(change.share))
    return tr("{size} more", size=size) if change.sign > 0 else tr("{size} less", size=size)


def _other_start(chosen: ScenariosStudy, last: Change) -> str:
    """The first year, where it surely goes another way than the last."""
    if chosen.start == chosen.until:
        return ""
    first = chosen.in_year(chosen.income, chosen.start)
    if first.sign in (0, last.sign) or abs(first.size) < SLIGHT:
        return ""
    if first.sign < 0:
        return tr("earn less at first")
    price = chosen.active_headlines.get("price")
    earliest = [event for event in chosen.scenario.events if event.year <= chosen.start]
    if is_senegal(chosen.model) and price and (price.factor or 0) > 1 and earliest == [price]:
        return tr("earn more after the devaluation")
    return tr("earn more at first")


def _turns_with_trawlers(chosen: ScenariosStudy, last: Change) -> bool:
    """Whether their efficiency is the last thing to change, and income was still ahead the year before."""
    event = chosen.active_headlines.get("industrial")
    if not (event and (event.factor or 0) > 1 and last.sign < 0):
        return False
    if chosen.stratum or chosen.events or not is_senegal(chosen.model):
        return False
    others = [other for other in chosen.scenario.events if other is not event]
    is_last = all(other.year < event.year for other in others)
    in_time = chosen.start < event.year <= chosen.until
    return is_last and in_time and chosen.in_year(chosen.income, event.year - 1).amount > 0
