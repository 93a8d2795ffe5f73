"""What Pech et al. (2001) leave unpublished, as values with wide ranges, and the model that they give.

A stock's *reach* is the share of its 1974 biomass that can be fished at the best time of year. Its *swing* is
half the yearly range of logit α, and its *best* is the fortnight in which α is lowest.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from engine.compiled import Floats
from engine.fleet.model.arrays import harmonics, pairs_of
from engine.fleet.model.fields import Label
from engine.fleet.model.fishery import Model, Stock, Tactic
from engine.fleet.simulation import Prepared

Values = Mapping[str, float]

PRINTED_PAIR = ("coastal_seabream_line_kayar", "false_scad")  # the one pair whose u0 the paper gives
PRINTED_U0, LOW_REFUGE_U0 = 0.68, 2.0
FORTNIGHTS = 24
WHOLE_YEAR = (0.0, 24.0)
_TERMS = 7  # of equation 15: u0, then periods of 24, 12 and 8 fortnights
_BASIS = harmonics(FORTNIGHTS, _TERMS)
# Within reach of seines for two or three fortnights (section 2.5.2.3), assumed to be in April and May.
_SEINE_BLUEFISH = np.array([-4.5, 1.414, -1.414, -2.0, 0.0, 1.414, 1.414])


class Range(NamedTuple):
    low: float
    high: float
    log: bool = False  # drawn evenly on a log scale

    @property
    def circular(self) -> bool:
        return (self.low, self.high) == WHOLE_YEAR


class _Season(NamedTuple):
    reach: tuple[float, float] = (0.3, 0.95)
    swing: tuple[float, float] = (0.0, 1.2)
    best: tuple[float, float] = WHOLE_YEAR


_SEASONS = {
    # Hardest to reach from June to October: Table 4 of Laloë & Samba (1991).
    "white_grouper": _Season(swing=(0.4, 1.5), best=(2, 6)),
    # Two migrants, assumed to come with the cold season and with the warm one.
    "bluefish": _Season(swing=(0.5, 2.5), best=(2, 10)),
    "sailfish": _Season(reach=(0.02, 0.95), swing=(0.5, 2.5), best=(12, 19)),
}


_LABELS = {
    "sensitivity": ("How sharply fishers follow earnings", "Réactivité des pêcheurs aux gains"),
    "working_days": ("Working days a fortnight", "Jours de travail par quinzaine"),
    "saint_louis_delay": ("Delay of the seasons at Saint-Louis", "Retard des saisons à Saint-Louis"),
    "reach": ("{}: share within the canoes’ reach", "{}\u00a0: part à portée des pirogues"),
    "industrial_reach": ("{}: share within industry’s reach", "{}\u00a0: part à portée de l’industrie"),
    "swing": ("{}: strength of the season", "{}\u00a0: force de la saison"),
    "best": ("{}: timing of the season", "{}\u00a0: date de la saison"),
    "second_swing": ("{}: strength of a second season", "{}\u00a0: force d’une seconde saison"),
    "second_best": ("{}: timing of a second season", "{}\u00a0: date d’une seconde saison"),
}


def ranges(model: Model) -> dict[str, Range]:
    """Every assumed value, by its kind and then its stock."""
    found = {
        "sensitivity": Range(0.5e-4, 8e-4, log=True),
        "working_days": Range(12, 15),
        "saint_louis_delay": Range(0, 6),
        "second_swing/deep_seabreams": Range(0, 1.2),
        "second_best/deep_seabreams": Range(*WHOLE_YEAR),
    }
    industrial = {catch.stock for t in model.tactics if t.id == "industrial" for catch in t.catches}
    for stock in model.stocks:
        for kind, limits in _SEASONS.get(stock.id, _Season())._asdict().items():
            found[f"{kind}/{stock.id}"] = Range(*limits)
        if stock.id in industrial:
            found[f"industrial_reach/{stock.id}"] = Range(0.3, 0.95)
    return found


def label_of(key: str, model: Model) -> Label:
    kind, _, stock_id = key.partition("/")
    name = next((stock.label for stock in model.stocks if stock.id == stock_id), model.label)
    english, french = _LABELS[kind][0].format(name.en), _LABELS[kind][1].format(name.fr)
    return Label(en=english[0].upper() + english[1:], fr=french[0].upper() + french[1:])


def refuge_terms(values: Values, tactic: Tactic, stock: Stock) -> Floats:
    """u of equation 15 for one pair: one term where α is constant, and otherwise five or seven."""
    if tactic.id == "industrial":
        return np.array([_best_u(values[f"industrial_reach/{stock.id}"], stock)])
    best_u = _best_u(values[f"reach/{stock.id}"], stock)
    if tactic.id == "ice_line":  # its range is long enough to follow the fish all year
        return np.array([best_u])
    if stock.id == "bluefish" and tactic.id.startswith("seine"):
        return _SEINE_BLUEFISH
    delay = values["saint_louis_delay"] if tactic.id.endswith("saint_louis") else 0
    swing, second = values[f"swing/{stock.id}"], values.get(f"second_swing/{stock.id}", 0)
    angle = 2 * np.pi * (values[f"best/{stock.id}"] + delay) / FORTNIGHTS
    second_angle = 2 * np.pi * values.get(f"second_best/{stock.id}", 0) / FORTNIGHTS
    return np.array(
        [
            PRINTED_U0 if (tactic.id, stock.id) == PRINTED_PAIR else best_u - swing,
            *(swing * math.sin(angle), swing * math.cos(angle)),
            *(second * math.sin(second_angle), second * math.cos(second_angle)),
        ]
    )


def _best_u(reach: float, stock: Stock) -> float:
    return math.log(stock.capacity / ((1 - reach) * stock.initial_biomass) - 1)


def with_values(prepared: Prepared, values: Values) -> Prepared:
    """The published model under these assumed values."""
    model = prepared.model
    pairs = pairs_of(model)
    terms = np.zeros((_TERMS, len(pairs)))
    for pair, (stock, tactic, _) in enumerate(pairs):
        found = refuge_terms(values, model.tactics[tactic], model.stocks[stock])
        terms[: len(found), pair] = found
    parameters = prepared.parameters._replace(
        refuge=expit(-_BASIS @ terms.round(3)),
        sensitivity=np.full(len(model.strategies), values["sensitivity"]),
        working_days=float(values["working_days"]),
    )
    return replace(prepared, parameters=parameters)


def with_low_refuge(member: Prepared, refit: Sequence[float]) -> Prepared:
    """The variant of Figure 13. `refit` is the printed pair's catchability and four seasonal terms."""
    model, parameters = member.model, member.parameters
    pair = [(model.tactics[j].id, model.stocks[k].id) for k, j, _ in pairs_of(model)].index(PRINTED_PAIR)
    refuge, catchability = parameters.refuge.copy(), parameters.catchability.copy()
    refuge[:, pair] = expit(-_BASIS[:, :5] @ [LOW_REFUGE_U0, *refit[1:]])
    catchability[pair, :2] = refit[0]
    return replace(member, parameters=parameters._replace(refuge=refuge, catchability=catchability))
