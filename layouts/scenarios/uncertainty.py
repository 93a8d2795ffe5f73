"""What the plausible models agree on, and what they are, in sentences."""

from collections.abc import Iterator

import numpy as np

from engine.compiled import Flags
from engine.fleet.results.ensemble import BAND, COLLAPSE, collapses
from engine.fleet.results.run import Quantity
from layouts.fleet_words import name_of
from layouts.language import capitalised, listed, percent, tr
from layouts.scenarios.about import how_found
from layouts.scenarios.changes import NOTICEABLE, relative
from layouts.scenarios.study import ScenariosStudy

_DECISIVE = 0.5  # a gap this wide between the variants' shares means that the variant decides


def second_variant(chosen: ScenariosStudy) -> Flags:
    """[member]: those with the low refuge of the paper's Figure 13. A fitted model's are all alike."""
    return np.array([member.model.id != chosen.members[0].model.id for member in chosen.members])


def agreement(chosen: ScenariosStudy) -> Iterator[str]:
    yield from on_income(chosen)
    if chosen.members and chosen.scenario.events and chosen.stratum:
        yield from _collapses(chosen)


def on_income(chosen: ScenariosStudy) -> Iterator[str]:
    if not chosen.members:
        yield tr("This model comes with no set of plausible models, so there are no bands. A fit gives one.")
        return
    if not chosen.scenario.events:
        yield tr(
            "With an event, bands show the range of {count} plausible models.", count=len(chosen.members)
        )
        return
    change = chosen.judged(chosen.output(Quantity.INCOME))
    sizes = relative(change.members_before, change.members_after)
    rises, falls = sizes >= NOTICEABLE, sizes <= -NOTICEABLE
    if falls.any():
        yield tr("Income falls {when} {where}.", when=chosen.when(), where=_how_many(chosen, falls))
    if rises.any():
        where = _how_many(chosen, rises)
        yield (
            tr("It rises {where}.", where=where)
            if falls.any()
            else tr("Income rises {when} {where}.", when=chosen.when(), where=where)
        )
    if not (rises.any() or falls.any()):
        yield tr("Income barely changes {when} {where}.", when=chosen.when(), where=_how_many(chosen, ~rises))


def _collapses(chosen: ScenariosStudy) -> Iterator[str]:
    trips = chosen.sides[chosen.output(Quantity.TRIPS)].after[:, -1]
    stocks: dict[str, list[str]] = {}  # by where they collapse
    found = {
        name_of(stock): collapses(*chosen.sides[chosen.output(Quantity.CPUE, stock.id)], trips)
        for stock in chosen.model.stocks
        if stock.id in chosen.caught
    }
    least = (
        BAND[0] if any(flags.mean() > BAND[0] for flags in found.values()) else 0
    )  # rare ones would clutter
    for name, flags in sorted(found.items(), key=lambda named: -named[1].sum()):
        if flags.mean() > least:
            stocks.setdefault(_how_many(chosen, flags), []).append(name)
    for where, names in stocks.items():
        yield tr("{stocks}: catch rates collapse {where}.", stocks=capitalised(listed(names)), where=where)
    if trips.any() and not stocks:
        yield tr("No catch rate collapses in any of them.")


def _how_many(chosen: ScenariosStudy, flags: Flags) -> str:
    """Half of the bundled members have each variant. Where that decides, a count would say nothing."""
    second = second_variant(chosen)
    if second.any() and abs(flags[second].mean() - flags[~second].mean()) >= _DECISIVE:
        return tr(
            "in {first} of the models with the paper's larger refuge for false scad (its Figure 12), and in "
            "{second} of those with its smaller one (Figure 13)",
            first=_portion(flags[~second]),
            second=_portion(flags[second]),
        )
    if flags.all():
        return tr("in all {count} plausible models", count=len(flags))
    return tr("in {n} of {count} plausible models", n=int(flags.sum()), count=len(flags))


def _portion(flags: Flags) -> str:
    if flags.all():
        return tr("every one")
    if not flags.any():
        return tr("not one")
    return tr("most") if flags.mean() > 0.5 else tr("some")


def meaning(chosen: ScenariosStudy) -> list[str]:
    if not chosen.members:
        return []
    terms = tr(
        "Bands and ranges hold the middle 90% of their changes, each from its own baseline. A collapse is a "
        "catch rate under {share} of the baseline's.",
        share=percent(COLLAPSE),
    )
    return [how_found(not chosen.own_members), terms]
