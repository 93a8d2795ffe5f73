"""How the Scenarios tab works, and where its numbers come from."""

from collections.abc import Sequence
from functools import lru_cache

from engine.fleet.fitting.results import fitted_to_synthetic
from engine.fleet.model.fishery import Model
from engine.origins import Origin
from layouts.fleet_quality import summary
from layouts.fleet_responses import response_topic
from layouts.fleet_words import is_senegal
from layouts.language import language, listed, tr
from layouts.panels import Text, Topic, command_panel
from layouts.scenarios.study import ScenariosStudy


def origins_in(model: Model) -> frozenset[Origin]:
    catches = [catch for tactic in model.tactics for catch in tactic.catches]
    items = (model, *model.stocks, *model.tactics, *model.strategies, *catches)
    return frozenset({model.source.origin, *(s.origin for item in items for s in item.sources.values())})


@lru_cache(maxsize=32)
def describe_origins(present: frozenset[Origin], spoken: str) -> list[tuple[Origin, str]]:
    meanings = {
        Origin.SYNTHETIC: tr("every series here is computed by the model. None is an observation."),
        Origin.PUBLISHED: tr("parameters as the model's paper prints them."),
        Origin.CORRECTED: tr("misprints, each mended for a reason that the model file gives."),
        Origin.ASSUMED: tr("values that no source gives. The model file names each."),
        Origin.RECONSTRUCTED: tr(
            "unpublished values, calibrated by a script to results that the paper reports."
        ),
        Origin.FITTED: tr("parameters estimated in the Fit tab."),
        Origin.USER: tr("values from your own model file."),
    }
    return [(kind, text) for kind, text in meanings.items() if kind in present or kind is Origin.SYNTHETIC]


def caveat(model: Model, bundled: bool) -> str:
    notes = [_period_and_money(model, bundled)]
    if fitted_to_synthetic(model):
        notes.insert(0, tr("This model was fitted to synthetic series, not to observations."))
    return " ".join(notes)


def _period_and_money(model: Model, bundled: bool) -> str:
    if is_senegal(model) and model.first_year < 1000:
        return tr(
            "A simulated fishery, in the paper's FCFA and in years counted from its start. Not a forecast."
        )
    if bundled:
        return tr("The fishery of 1974–92 in constant FCFA, not a forecast.")
    return tr(
        "The modelled fishery of {first}–{last} in constant {currency}, not a forecast.",
        first=model.first_year,
        last=model.last_year,
        currency=model.units.currency.text(language()),
    )


def how_found(bundled: bool) -> str:
    if not bundled:
        return tr(
            "The plausible models fit the series about equally well, and vary what the series cannot settle. "
            "Their range is not a probability."
        )
    return tr(
        "What the paper leaves out was drawn from wide ranges. The plausible models are the draws that meet "
        "its results and known facts of the fishery, and the line is a central one. They give a range of "
        "assumptions, not a probability."
    )


def about(chosen: ScenariosStudy, odd_levels: Sequence[str]) -> list[Topic]:
    """In the words of the model on screen: a user's fishery hears nothing of the bundled ones."""
    method = [
        tr(
            "Fishing units move towards the tactics that paid best lately and at the same season last year. "
            "One option is not to fish. Stocks grow back towards their carrying capacity, and part of each "
            "is out of a tactic's reach. The baseline is the same model with none of your events."
        ),
        tr(
            "Fishing income is the value of the catch less trip costs. What units may earn from other work "
            "is shown apart, and never added to it."
        ),
    ]
    limits = tr(
        "Unless you count how the fishery responds, prices ignore landings and fleets ignore profit. Species "
        "do not eat one another. Nothing after the modelled period has been compared with data."
    )
    return [
        Topic(tr("The model"), [*filter(None, [_source(chosen.model, chosen.bundled)]), *method]),
        Topic(tr("How sure it is"), _sureness(not chosen.own_members, bool(chosen.members))),
        response_topic(),
        Topic(tr("Limits"), [limits, *odd_levels]),
    ]


def _source(model: Model, bundled: bool) -> str:
    if not bundled:
        return summary(model)
    if model.first_year < 1000:
        return tr("This is the simulated fishery of Laloë and Samba (1991), which was not fitted to series.")
    return tr(
        "This is the model of Pech, Samba, Drapeau, Sabatier and Laloë (2001), fitted to landings at "
        "Saint-Louis and Kayar from 1974 to 1992."
    )


def _sureness(bundled: bool, has_members: bool) -> list[str]:
    if not has_members:
        return [
            tr("This model has no set of plausible models, so the page cannot say how sure its results are.")
        ]
    rule = tr(
        "Each plausible model is run with and without your events. Bands and ranges hold the middle 90% of "
        "those changes, and the headline gives a direction only where that whole range agrees."
    )
    if not bundled:
        return [how_found(bundled), rule]
    unpublished = tr(
        "The paper does not print how sharply fishers react to revenue, their working days, or how much of "
        "each stock is within reach through the year, and its survey series are unpublished."
    )
    facts = tr(
        "The facts are the landings of sailfish and bluefish, Kayar's season, the rarity of trips that lose "
        "money, and the deep seabreams' second peak. The models were chosen to meet them, so that agreement "
        "is no test. Half have each of the paper's two refuges for false scad."
    )
    return [f"{unpublished} {how_found(bundled)}", facts, rule]


def repeat(command: str, files: Sequence[str]) -> Text:
    return command_panel(command, [tr("First save {files}, under “Model and files”.", files=listed(files))])
