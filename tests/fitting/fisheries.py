"""A small fishery with one of everything that a fit can move."""

import codecs

import numpy as np

from data.fleet.series import series_sheet
from data.spreadsheets import write_csv
from engine.fleet.fitting.synthetic import synthetic_survey, with_other_catch_rates
from engine.fleet.model.fishery import Model


def _named(name, **fields):
    return {"id": name, "label": {"en": name.title()}, **fields}


def small_model(**changes):
    rising = {"final": 5e-6, "midpoint": 50, "slope": 0.03}
    fields = _named(
        "bay",
        steps_per_year=12,
        start_year=1999,
        first_year=2000,
        last_year=2007,
        working_days=20,
        sensitivity=2e-4,
        stocks=[
            _named("bream", initial_biomass=4000, capacity=8000, growth_rate=0.9, price=600),
            _named("squid", initial_biomass=1500, capacity=2500, growth_rate=4, price=900),
        ],
        strata=[_named("lines"), _named("nets")],
        tactics=[
            _named(
                "deep line",
                stratum="lines",
                cost=3000,
                catches=[
                    {"stock": "bream", "catchability": 8e-6, "refuge_harmonics": [0.8, 0.7, -0.3, 0.2, 0.1]},
                    {"stock": "squid", "catchability": 2e-6, "refuge": [0.2]},
                ],
            ),
            _named(
                "jig",
                stratum="lines",
                cost=2500,
                catches=[{"stock": "squid", "catchability": 1e-5, "refuge_harmonics": [0.2, -1, 0.5, 0, 0]}],
            ),
            _named(
                "net",
                stratum="nets",
                cost=1500,
                catches=[
                    {"stock": "bream", "catchability": 3e-6, "trend": rising, "refuge": [0.1] * 6 + [0.3] * 6}
                ],
            ),
            _named("farming", cost=-4000, cost_harmonics=[1500, -500]),
        ],
        strategies=[
            _named("liners", tactics=["deep line", "jig", "farming"], units=500, inertia=0.4),
            _named(
                "netters",
                tactics=["net", "jig", "farming"],
                units=200,
                inertia=0.2,
                trend={"final": 400, "midpoint": 60, "slope": 0.02},
            ),
        ],
        events=[
            {"kind": "closure", "year": 2002, "tactics": ["jig"], "season": [3, 4], "end_year": 2004},
            {"kind": "price", "year": 2003, "factor": 1.4, "stocks": ["squid"], "phase_in_years": 2},
            {"kind": "capacity", "year": 2005, "factor": 0.7, "stocks": ["squid"]},
            {"kind": "catchability", "year": 2004, "factor": 1.2, "tactics": ["deep line"]},
            {"kind": "cost", "year": 2006, "factor": 1.3},
            {"kind": "fleet", "year": 2001, "factor": 1.1, "strategies": ["liners"]},
            {"kind": "biomass", "year": 2003, "period": 5, "factor": 0.6, "stocks": ["bream"]},
            {"kind": "refuge", "year": 2007, "floor": 0.3, "stocks": ["bream"]},
        ],
    )
    return Model.model_validate(fields | changes)


def small_truth():
    return with_other_catch_rates(small_model(), 0.4, seed=3)


def small_survey(**options):
    return synthetic_survey(small_truth(), seed=3, **options)


def switching_model(income_in_port=60000):
    """One fleet moves among three kinds of set, as one stock or another pays; trawlers keep to theirs."""

    def tactic(name, stock, catchability, preference, season):
        catches = [
            {"stock": stock, "catchability": catchability, "refuge_harmonics": [1, *season]},
            {"stock": "skipjack", "catchability": 2e-6, "refuge": [0.2]},
        ]
        return _named(name, stratum=name, cost=25000, preference=[preference], catches=catches)

    trawl = [{"stock": "hake", "catchability": 2e-5, "refuge": [0.2]}]
    good_and_bad_months = [
        {"kind": "catchability", "tactics": [name], "year": year, "period": month, "end_year": year}
        | {"end_period": month + 1, "factor": factor}
        for (year, month), name, factor in zip(
            [(year, month) for year in range(2000, 2010) for month in (2, 6, 10)],
            np.random.RandomState(0).choice(["school", "log", "raft"], 30).tolist(),
            np.random.RandomState(1).lognormal(0, 0.5, 30).tolist(),
            strict=True,
        )
    ]
    return Model.model_validate(
        _named(
            "ocean",
            steps_per_year=12,
            start_year=1999,
            first_year=2000,
            last_year=2009,
            working_days=20,
            sensitivity=3e-5,
            stocks=[
                _named(name, initial_biomass=0.7 * size, capacity=size, growth_rate=1, price=500)
                for name, size in (("yellowfin", 2e4), ("bigeye", 2e4), ("skipjack", 3e4), ("hake", 1e4))
            ],
            strata=[_named(name) for name in ("school", "log", "raft", "trawl")],
            tactics=[
                tactic("school", "yellowfin", 1e-5, 0.6, [0.6, 0]),
                tactic("log", "bigeye", 1e-5, 0.3, [-0.6, 0]),
                tactic("raft", "bigeye", 9e-6, 0, [0, 0.6]),
                _named("trawl", stratum="trawl", cost=20000, catches=trawl),
                _named("in port", cost=-income_in_port),
            ],
            strategies=[
                _named("seiners", tactics=["school", "log", "raft", "in port"], units=100, inertia=0.3),
                _named("trawlers", tactics=["trawl", "in port"], units=60, inertia=0.3),
            ],
            events=good_and_bad_months,
        )
    )


def write_series(series):
    """Plain CSV, with the header on the first line, as `kayar simulate` prints it."""
    return write_csv(series_sheet(series)).removeprefix(codecs.BOM_UTF8)
