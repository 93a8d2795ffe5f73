"""For each field of each tab, a state in which it counts and another value for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from callbacks.analyses.fit import FitOptions
from callbacks.analyses.flexibility import FlexibilityOptions
from callbacks.analyses.octopus import OctopusOptions
from callbacks.analyses.policy import PolicyOptions
from callbacks.analyses.production import ProductionOptions
from callbacks.analyses.wind import WindOptions
from callbacks.options import Number, OneOf, Switch, Whole
from callbacks.options.fields import options_by_field
from callbacks.tabs.octopus.state import CATEGORY_ROWS, GROWTH_ROWS
from callbacks.uploads import Stored, UploadedTable
from data.fleet.flexibility import canoe_strategies
from data.octopus import paper
from tests.serving import ROOT

SURVEYED = ROOT / "tests" / "production" / "cases" / "absolute_survey.csv"
RELEASED = ROOT / "tests" / "release" / "5e17fae"


@dataclass(frozen=True)
class Changes:
    """`listed` gives pairs of a state and new values for its fields. Other fields change from the first."""

    options: type | None
    listed: Callable[[], Sequence[tuple[dict, dict]]]
    shown_only: Sequence[str] = ()  # fields that choose what is shown, and change no result
    saves: Sequence[tuple[str, object]] = ()  # the actions that save the files which a command names

    def states(self, kind, field):
        pairs = self.listed()
        base, values = next((pair for pair in pairs if field in pair[1]), pairs[0])
        before = kind().but(**base)
        value = values[field] if field in values else self._another(field, getattr(before, field))
        return before, before.but(**{field: value})

    def _another(self, field, value):
        declared = options_by_field(self.options).get(field) if self.options else None
        kind = declared.kind if declared and not declared.repeats else None
        if isinstance(kind, Switch):
            return not value
        if isinstance(kind, OneOf):
            return next(word for word in kind.words if word != value)
        if isinstance(kind, Whole):
            return kind.low if value is None else value + 1 if value < kind.high else value - 1
        if isinstance(kind, Number):
            scale = 100 if declared.percent else 1
            low, high = scale * kind.low, scale * min(kind.high, kind.low + 10)
            start = low if value is None else value
            return round(start + ((high if high - start > start - low else low) - start) / 7, 3)
        raise AssertionError(f"Give “{field}” a value in tests/app/changes.py, or list it as shown only.")


def table(name, content=None, **choices):
    return UploadedTable.keep(content or (RELEASED / name).read_bytes(), name).but(**choices)


def stored(name, title=None):
    return Stored.keep((RELEASED / name).read_bytes(), title or name)


def _production():
    plain = {"example": "synthetic", "form": "schaefer", "driver": "catch", "state_space": False}
    sampled = plain | {"table": table("catch.csv", joined=[table("cpue.csv")]), "state_space": True}
    refuge = plain | {"form": "refuge", "fix_alpha": True}
    return [
        (
            sampled,
            {
                "resilience": "low",
                "depletion": "light",
                "vague_process": True,
                "process_error": 0.1,
                "catch_cv": 0.1,
                "error_floor": 0.2,
                "rule": "index",
                "rate": 0.7,
                "trigger": 1.2,
                "creep_pct": 2.5,
                "interim_catch": 800.5,
            },
        ),
        (sampled | {"constant_catch": True}, {"catch": 700.5, "by_year": 2030, "level": 0.5, "horizon": 12}),
        (sampled | {"table": None, "example": "spp"}, {"environment": "wind"}),
        (
            sampled | {"table": table("survey.csv", SURVEYED.read_bytes())},
            {"absolute": "acoustic biomass (t)"},
        ),
        (sampled | {"resilience": "range"}, {"r_low": 0.2, "r_high": 0.7}),
        (sampled | {"depletion": "range"}, {"start_low": 0.5, "start_high": 1.2}),
        (sampled | {"k_low": 4e3, "k_high": 4e4}, {"k_low": 5e3, "k_high": 3e4}),
        (
            plain,
            {
                "table": table("two stocks (100%)!.csv", (RELEASED / "stocks.csv").read_bytes()).but(
                    where=[("Stock", "sole")]
                ),
                "example": "paper",
                "indices": ["survey"],
                "form": "fox",
                "driver": "effort",
                "months": [None, 11],
                "cvs": [0.3],
                "start_share": 0.7,
            },
        ),
        (plain | {"driver": "equilibrium"}, {"window": 5}),
        (refuge, {"fix_alpha": False, "alpha": 0.3, "alpha_fall_pct": 33.3}),
        (plain | {"example": "paper", "form": "fox", "driver": "effort"}, {"true_alpha": 0.25}),
    ]


def _policy():
    moved = {"closed_months": 2, "limit_stock": "octopus", "limit": 8000, "years": 4, "model": "senegal-2001"}
    from_fit = {"model": stored("fitted.json", "Fitted to survey.csv"), "closed_months": 1}
    return [
        (
            moved,
            {
                "model": "senegal-2001-low-refuge",
                "background": [{"kind": "cost", "year": 1995, "factor": 1.4}],
                "closed_months": 3,
                "closed_from": 11,
                "closed_for": "canoes",
                "limit_stock": "soles",
                "limit": 7000.5,
                "stock": "octopus",
                "floor": 33.3,
                "budget": 2,
                "allowed": ["limit", "closure"],
                "industrial": 70,
                "fuel": -10,
                "more_closures": [{"first": 2, "months": 1, "whom": "gear:lines_kayar"}],
                "more_limits": [{"stock": "white_grouper", "amount": 2500}],
                "reach": [["white_grouper", 0.3]],
                "objective": "net_benefit",
            },
        ),
        (from_fit, {"members": stored("members.json", "fitted-members.json")}),
    ]


def _fit():
    quick = {"series": table("survey.csv"), "model": "starter", "fit": "none"}
    quick |= {"starts": 1, "iterations": 3, "hindcast": 0, "members": 0}
    return [
        (
            quick,
            {
                "series": table("ports.csv", summed=["port"], raising=2),
                "model": stored("fitted.json"),
                "fleets": [["canoes", "trawlers"]],
                "industrial": ["trawlers"],
                "status_low": [33.3],
                "status_high": [None, 40],
                "currency": "US$",
                "effort_unit": "days at sea",
                "prices": [2.5],
                "costs": [None, 300],
                "rules": [{"parameters": "growth_rate/bream", "low": 0.1, "high": 0.9, "pull": 3}],
                "pull": 2,
                "starts": 2,
                "iterations": 4,
                "hindcast": 1,
                "members": 3,
            },
        ),
        (quick | {"kinds": ["capacity"]}, {"staged": True}),
        (
            quick | {"staged": True},
            {
                "kinds": ["capacity"],
                "owners": ["hake"],
                "weights": [{"series": "effort/canoes", "weight": 0.5}],
            },
        ),
    ]


def _octopus():
    monthly = table("landed.csv", paper.RECONSTRUCTED_CATCH.read_bytes())
    yearly = {"catch": table("cn.dat"), "m": 0.2, "terminal_f": 0.3}
    mortality = b"year,1,2,3,4,5\n" + b"".join(
        b"%d,0.8,0.4,0.2,0.2,0.2\n" % year for year in range(2019, 2023)
    )
    priced = [row.but(price=2 * row.price) if place == 0 else row for place, row in enumerate(CATEGORY_ROWS)]
    return [
        (
            {"catch": monthly},
            {
                "catch": None,
                "m": 0.2,
                "terminal_f": 0.3,
                "selectivity_steps": 6,
                "min_size_g": 500,
                "months": 3,
                "first_month": 11,
            },
        ),
        (
            {"by_value": True},
            {"categories": priced, "growth": [*GROWTH_ROWS[:-1], GROWTH_ROWS[-1].but(mean_g=9000)]},
        ),
        (yearly, {"weights": table("cw.dat"), "mortality": table("m.csv", mortality), "plus_group": False}),
    ]


def _sardinella():
    return [
        ({}, {"file": table("wind.csv"), "fit_decay": True, "decay": 1e-4, "wind": 5.5, "confidence": 90}),
        ({}, {"effort": 3000}),
        (
            {"file": table("fishing.csv", joined=[table("index.data", months=[12, 1])])},
            {"lag_weights": "0,7; 0,3"},
        ),
    ]


def _flexibility():
    ticks = {
        fleet.id: sorted({*fleet.tactics} ^ {"gillnet", "northern_seine"}) for fleet in canoe_strategies()
    }
    return [({"view": "two-stocks"}, {"units": 40}), ({}, ticks)]


def _scenarios():
    shocks = {}
    for name, factor in (("price", 2), ("capacity", 0.5), ("industrial", 2)):
        shocks |= {name: factor, f"{name}_year": 1997, f"{name}_stocks": ["soles"]}
    others = {
        "model": "senegal-2001-low-refuge",
        "until": 2005,
        "events": [{"kind": "cost", "year": 1995, "factor": 1.4}],
        "responses": {"price_flexibility": 0.3, "entry": 0.2},
        "stratum": "gillnets_kayar",
        "quantity": "trips",
        "yearly": False,
    }
    return [
        ({"view": "causes"}, shocks | others),
        ({"view": "causes", "quantity": "biomass"}, {"stock": "octopus"}),
    ]


CHANGES = {
    "production": Changes(ProductionOptions, _production),
    "policy": Changes(
        PolicyOptions,
        _policy,
        shown_only=["found"],
        saves=[("save_model", None), ("save_members", None), ("save_background", None)],
    ),
    "fit": Changes(
        FitOptions, _fit, shown_only=["fit", "shown", "page", "kind", "table"], saves=[("save", "start")]
    ),
    "octopus": Changes(
        OctopusOptions,
        _octopus,
        shown_only=["year"],
        saves=[("save_table", "categories"), ("save_table", "growth")],
    ),
    "sardinella": Changes(WindOptions, _sardinella, shown_only=["index_name", "index_unit"]),
    "flexibility": Changes(
        FlexibilityOptions, _flexibility, shown_only=["stratum", "stock", "strategy", "yearly"]
    ),
    "scenarios": Changes(
        None,
        _scenarios,
        shown_only=["members", "strategy", "all_years"],
        saves=[("save_scenario", None), ("save_model", None)],
    ),
}
