"""A user's program, written against release 9ec730c. It runs among that release's files. Never edit it."""

import json

import pandas as pd

import kayar
from kayar import InputError, Results, run, simulate

found = {}
results = simulate("scenario.json", model="senegal.json", until=2005)
assert isinstance(results, Results) and "synthetic" in results.table().attrs["origin"]
for by in ("series", "stock", "stratum", "tactic", "strategy", "choice"):
    table = results.table(by, yearly=True)
    found[by] = table.select_dtypes("number").sum().to_dict()
fuel = {"kind": "cost", "year": 1995, "factor": 1.4, "phase_in_years": 3}
held = kayar.simulate([fuel], model="senegal.json", until=2000, hold_shares=True)
found["held"] = held.table("strategy").revenue_per_unit.sum()
found["wind"] = run("wind", series="spp", wind=5.55, fit_to="catch", effort=None)["parameters"]
found["production"] = run("production", pd.read_csv("stock.csv"), form="fox", compare=True)["msy"]
ages = pd.DataFrame({"year": [2020, 2021, 2022], 1: [90, 110, 95], 2: [150, 130, 160], 3: [80, 85, 70]})
found["vpa"] = run("vpa", ages, m=(0.3, 0.2, 0.2), terminal_f=0.4, oldest_from_ages=1, exact=True)["F"]
found["flexibility"] = run("flexibility", two_stocks=100, json=True)["allocations"]
found["fit"] = run("fit", "survey.csv", model="fitted.json", no_fit=True, fix=["capacity", "price"])[
    "criterion"
]
try:
    run("wind", speed=3)
except InputError as error:
    found["refused"] = isinstance(error, ValueError)
print(json.dumps(found))
