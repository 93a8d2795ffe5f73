"""Which of the values that differ among an ensemble's members move a result most."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from engine.compiled import Floats
from engine.fleet.results.ensemble import BAND

CHANCE = 0.05  # that any of the assumptions is picked although none matters
_MOST = 8


class Assumption(NamedTuple):
    values: Floats  # [member]
    cycle: float | None = None  # the length after which the values wrap round, as a time of year does


class Influence(NamedTuple):
    assumption: int  # its index
    swing: float  # how far it moves the result across the members' band, with the others picked held still
    direction: int  # 1 where a higher value raises the result, -1 where it lowers it, 0 for a cycle


def influences(assumptions: Sequence[Assumption], results: Floats) -> list[Influence]:
    """The assumptions that stand out from chance, the strongest first. `results` is [member].

    This is stepwise regression on ranks, with Bonferroni's correction. Taking the strong assumptions out
    first shows weaker ones that a plain correlation would lose in the noise.
    """
    terms = {index: _terms(each) for index, each in enumerate(assumptions) if np.ptp(each.values) > 0}
    picked = _picked(terms, _ranks(results)) if np.ptp(results) > 0 else []
    if not picked:
        return []
    design = np.hstack([terms[index] for index in picked])
    tamed = np.clip(results, *np.quantile(results, BAND))  # so that no stray member sets a slope
    slopes = np.linalg.lstsq(design, tamed - tamed.mean())[0]
    ends = np.cumsum([terms[index].shape[1] for index in picked])
    found = [
        Influence(
            index,
            float(np.ptp(np.quantile(terms[index] @ slope, BAND))),
            int(np.sign(slope[0])) if len(slope) == 1 else 0,
        )
        for index, slope in zip(picked, np.split(slopes, ends[:-1]), strict=True)
    ]
    return sorted(found, key=lambda influence: -influence.swing)


def _ranks(values: Floats) -> Floats:
    """Ties share their mean rank. Importing scipy.stats for this would cost each worker tens of megabytes."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")) / 2


def _terms(assumption: Assumption) -> Floats:
    """[member, term], centred."""
    if assumption.cycle is None:
        terms = _ranks(assumption.values)[:, None]
    else:
        angle = 2 * np.pi * assumption.values / assumption.cycle
        terms = np.column_stack([np.sin(angle), np.cos(angle)])
    return np.asarray(terms - terms.mean(axis=0))


def _picked(terms: dict[int, Floats], ranks: Floats) -> list[int]:
    picked: list[int] = []
    left, rest, freedom = dict(terms), ranks - ranks.mean(), len(ranks) - 1
    while left and len(picked) < _MOST and freedom > 2 and rest @ rest > 1e-9:
        bases = {index: _basis(block) for index, block in left.items()}
        chances = {index: _chance(basis, rest, freedom) for index, basis in bases.items()}
        best = min(chances, key=chances.__getitem__)
        if chances[best] * len(terms) > CHANCE:
            break
        picked.append(best)
        basis = bases[best]
        left = {index: block - basis @ (basis.T @ block) for index, block in left.items() if index != best}
        rest, freedom = rest - basis @ (basis.T @ rest), freedom - basis.shape[1]
    return picked


def _basis(block: Floats) -> Floats:
    """Orthonormal columns; none for an assumption that those picked already determine."""
    vectors, sizes, _ = np.linalg.svd(block, full_matrices=False)
    return np.asarray(vectors[:, sizes > 1e-6])


def _chance(basis: Floats, rest: Floats, freedom: int) -> float:
    """The p-value of the F test for adding these columns."""
    width = basis.shape[1]
    if not width:
        return 1.0
    explained = np.sum((basis.T @ rest) ** 2)
    unexplained = max(rest @ rest - explained, 1e-12)
    return float(fdtrc(width, freedom - width, explained / width * (freedom - width) / unexplained))
