"""How the Scenarios tab works, and where its numbers come from."""

from functools import lru_cache

from engine.fleet.fitting.parameters import assumes_money
from engine.fleet.fitting.results import fitted_to_synthetic
from engine.fleet.model import Model
from engine.origins import Origin
from layouts.language import language, tr
from layouts.panels import Topic


def origins_in(model: Model) -> frozenset[Origin]:
    catches = [catch for tactic in model.tactics for catch in tactic.catches]
    items = (model, *model.stocks, *model.tactics, *model.strategies, *catches)
    return frozenset({model.source.origin, *(s.origin for item in items for s in item.sources.values())})


@lru_cache(maxsize=32)
def describe_origins(present: frozenset[Origin], spoken: str) -> list[tuple[Origin, str]]:
    meanings = {
        Origin.PUBLISHED: tr("parameters as the model's paper prints them."),
        Origin.CORRECTED: tr("misprints, each mended for a reason that the model file gives."),
        Origin.ASSUMED: tr("values that no source gives. The model file names each."),
        Origin.RECONSTRUCTED: tr(
            "unpublished values, calibrated by a script to results that the paper reports."
        ),
        Origin.FITTED: tr("parameters estimated in the Fit tab."),
        Origin.USER: tr("values from your own model file."),
        Origin.SYNTHETIC: tr("every series here is computed by the model. None is an observation."),
    }
    return [(kind, text) for kind, text in meanings.items() if kind in present or kind is Origin.SYNTHETIC]


def caveat(model: Model, bundled: bool) -> str:
    notes = [_period_and_money(model, bundled)]
    if fitted_to_synthetic(model):
        notes.insert(0, tr("This model was fitted to synthetic series, not to observations."))
    if not bundled and assumes_money(model):
        notes.append(tr("Prices or trip costs are assumed, so revenues are illustrative."))
    return " ".join(notes)


def _period_and_money(model: Model, bundled: bool) -> str:
    if model.first_year < 1000:
        return tr(
            "A simulated fishery, in the paper's FCFA and in years counted from its start. Not a forecast."
        )
    if bundled:
        return tr(
            "This is the fishery of 1974–92, not a forecast. Money is the paper's FCFA, with no inflation."
        )
    return tr(
        "This is the modelled fishery of {first}–{last}, not a forecast. Money is in the model's {currency}.",
        first=model.first_year,
        last=model.last_year,
        currency=model.units.currency.text(language()),
    )


def about() -> list[Topic]:
    return [
        Topic(
            tr("The model"),
            [
                tr(
                    "Each fortnight, fishing units move towards the tactics that paid best in the last "
                    "fortnight and at the same season last year. One option is not to fish here. Stocks "
                    "grow back towards their carrying capacity, and part of each is out of a tactic's "
                    "reach."
                ),
                tr(
                    "The default model is that of Pech, Samba, Drapeau, Sabatier and Laloë (2001), fitted "
                    "to landings at Saint-Louis and Kayar from 1974 to 1992. The baseline is the same model "
                    "with none of your events."
                ),
            ],
        ),
        Topic(
            tr("How sure it is"),
            [
                tr(
                    "The paper does not print how sharply fishers react to revenue, their working days, or "
                    "the seasons of each stock. These are assumed, and chosen so that the model gives the "
                    "four responses that the paper reports. That agreement is therefore no test of the "
                    "model."
                ),
                tr(
                    "Models that fit the past equally well can predict different futures. The bands hold the "
                    "middle 90% of a set of such models. They show a range of assumptions, not a probability."
                ),
            ],
        ),
        Topic(
            tr("Limits"),
            [
                tr(
                    "Prices do not react to landings, fleets do not grow with profit, and species do not "
                    "eat one another. The industrial fleet is a stand-in with no costs, so its revenue is "
                    "the value of its catch. Nothing after the fitted period has been compared with data."
                )
            ],
        ),
    ]
