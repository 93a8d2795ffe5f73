"""The tables of Jouffre & Caverivière, and the catch at age that is reconstructed from them."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.messages import Message
from engine.octopus.advice import Analysis, Option
from engine.octopus.catch import CatchAtAge
from engine.octopus.cohort import Assumptions
from engine.octopus.projection import PAPER_RESPONSE, Closure, Correction
from engine.octopus.sizes import AgeClass, Category, SizeTables
from engine.origins import Origin

_FOLDER = Path(__file__).parents[1] / "bundled" / "octopus"
RECONSTRUCTED_CATCH = _FOLDER / "reconstructed_catch_at_age.csv"
OTHER_RECONSTRUCTIONS = _FOLDER / "other_reconstructions.csv"

PAPER_M = 0.25
# Only M is the paper's. The reconstruction is calibrated under the rest, which is assumed.
TERMINAL_F = 0.25
ASSUMPTIONS = Assumptions(natural_mortality=PAPER_M, terminal_f=TERMINAL_F, selectivity_steps=12)
ADVICE = Option(Closure(7, 2), 350)


class Cell(NamedTuple):
    year: str  # or "all"
    first_month: int
    months: int
    min_size_g: float


@dataclass(frozen=True)
class PrintedGain:
    printed: float
    gain_pct: float | None  # after correction; None where the true value is unknown

    @property
    def origin(self) -> Origin:
        return Origin.PUBLISHED if self.gain_pct == self.printed else Origin.CORRECTED


@cache
def _paper() -> dict[str, Any]:
    return tomllib.loads((_FOLDER / "paper.toml").read_text(encoding="utf-8"))


@cache
def size_tables() -> SizeTables:
    """Tables 1 and 2."""
    return SizeTables(
        tuple(Category(**row) for row in _paper()["categories"]),
        tuple(AgeClass(**row) for row in _paper()["growth"]),
    )


def corrections() -> tuple[Correction, ...]:
    """Table 3."""
    return tuple(Correction(**row) for row in _paper()["corrections"])


def reference_yields_t() -> dict[str, float]:
    return dict(_paper()["reference_yield_t"])


@cache
def table4() -> dict[Cell, PrintedGain]:
    """Gains at M = 0.25, to which the reconstruction is calibrated."""
    table = _paper()["table4"]
    cells = {}
    for year, rows in table["printed"].items():
        places = product(table["first_months"], table["min_sizes_g"], table["months"])
        for (first_month, size, months), printed in zip(places, np.ravel(rows).tolist(), strict=True):
            cell = Cell(year, first_month, months, size)
            gain = -printed if list(cell) in table["lost_minus_sign"] else printed
            cells[cell] = PrintedGain(printed, None if list(cell) in table["unusable"] else gain)
    return cells


@cache
def table5() -> dict[float, dict[Cell, PrintedGain]]:
    """Gains by natural mortality. The columns for M = 0.1 and 0.3 validate the reconstruction."""
    table = _paper()["table5"]
    return {
        mortality: {
            Cell(year, 7, 2, size): PrintedGain(row[column], row[column])
            for year, rows in table["printed"].items()
            for size, row in zip(table["min_sizes_g"], rows, strict=True)
        }
        for column, mortality in enumerate(table["natural_mortality"])
    }


@cache
def reconstructed_catch() -> CatchAtAge:
    """1996–99 with no closure, as `scripts.reconstruct_octopus` writes it. These are not observations."""
    _note, header, *lines = RECONSTRUCTED_CATCH.read_text(encoding="utf-8").splitlines()
    table = np.loadtxt(lines, delimiter=",")
    year, month = map(int, table[0, :2])
    return CatchAtAge(table[:, 2:], int(header.split(",")[2]), year, month, origin=Origin.RECONSTRUCTED)


@lru_cache(maxsize=16)
def other_reconstructions(catch: CatchAtAge) -> tuple[CatchAtAge, ...]:
    """Those that fit Table 4 about as well as `catch`, with its weights. A user's catches have none."""
    if catch.origin is not Origin.RECONSTRUCTED:
        return ()
    table = np.loadtxt(OTHER_RECONSTRUCTIONS, delimiter=",", skiprows=2, encoding="utf-8")
    return tuple(
        replace(catch, numbers=numbers) for numbers in table[:, 3:].reshape(-1, *catch.numbers.shape)
    )


def in_table4(option: Option) -> bool:
    return Cell("all", option.closure.first_month, option.closure.months, option.min_size_g) in table4()


def table4_months() -> list[int]:
    """The first months of its closures."""
    return list(_paper()["table4"]["first_months"])


def default_size(tables: SizeTables) -> float:
    """The size that the paper advises, or none if these tables lack it."""
    return ADVICE.min_size_g if ADVICE.min_size_g in tables.min_sizes else 0


def is_reconstructed(analysis: Analysis) -> bool:
    return analysis.catch.origin is Origin.RECONSTRUCTED


def is_extrapolated(analysis: Analysis, option: Option) -> bool:
    """Whether the reconstruction is asked about an option that it was not calibrated to."""
    return is_reconstructed(analysis) and option.has_rule and not in_table4(option)


@lru_cache(maxsize=16)
def is_comparable(analysis: Analysis) -> bool:
    """Whether the analysis asks the paper's question of the paper's years."""
    same_rules = analysis.response == PAPER_RESPONSE and analysis.tables.growth == size_tables().growth
    return is_reconstructed(analysis) and same_rules and not analysis.by_value


def printed_gain(analysis: Analysis, year: int, option: Option) -> PrintedGain | None:
    """The paper's figure for the same option at the same M, if it has one. `year` is an index."""
    mortality = analysis.assumptions.natural_mortality
    if not is_comparable(analysis) or isinstance(mortality, tuple):
        return None
    cells = table4() if mortality == PAPER_M else table5().get(mortality, {})
    label = [*reference_yields_t(), "all"][year]
    if label == "all" and analysis.equal_years:  # the paper weighs the years by their yield
        return None
    return cells.get(Cell(label, option.closure.first_month, option.closure.months, option.min_size_g))


def origins(analysis: Analysis) -> list[tuple[Origin, Message]]:
    """Where the analysis's numbers come from."""
    if is_reconstructed(analysis):
        catch = Message(
            "The catch at age is reconstructed from the paper's Table 4 and annual yields, not observed."
        )
    else:
        catch = Message("The catches are from your file.")
    found = [(analysis.catch.origin, catch)]
    if analysis.tables != size_tables():
        found.append((Origin.USER, Message("The category or growth table is your own.")))
    if analysis.catch.monthly:
        assumed = Message(
            "The terminal F is assumed. So are mean weights, the spread within a category and prices, "
            "unless you give them."
        )
    else:
        assumed = Message("Natural mortality and the terminal F are assumed.")
    return [*found, (Origin.ASSUMED, assumed)]
