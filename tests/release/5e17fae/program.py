"""A user's program, written against release 5e17fae. It runs among that release's files. Never edit it."""

import json

import pandas as pd

import kayar

found = {}
results = kayar.simulate("policy.json", model="senegal.json")
for by in ("stock", "stratum", "strategy"):
    found[by] = results.table(by, yearly=True).select_dtypes("number").sum().to_dict()
own = kayar.run(
    "policy",
    model="senegal.json",
    no_search=True,
    closure=(7, 2, "canoes"),
    limit={"octopus": 8000},
    keep={"octopus": 0.3},
    levers=("closure", "limit"),
    fuel=-0.1,
)["own"]
found["policy"] = {key: own[key] for key in ("income_change_pct", "state_cost", "status")}
tables = [pd.read_csv("catch.csv"), "cpue.csv"]
found["joined"] = kayar.run("production", tables, month={"LL1": 11}, cv=0.2, index=["LL1"])["msy"]
stocks = pd.read_csv("stocks.csv")
found["picked"] = kayar.run("production", stocks, where={"Stock": "sole"}, column={"catch": "ct"})["msy"]
found["worded"] = kayar.run("production", stocks, where="Stock=sole", form="fox", level="0.5")["msy"]
advised = kayar.run("production", "stock.csv", state_space=True, prior_r=(0.2, 0.8), prior_start="light")
found["advice"] = {"sound", "chance", "year", "catch", "table"} <= advised["advice"].keys()
found["wind"] = kayar.run("wind", ["fishing.csv", "index.data"], months="2:12,1", lag_weights=(2, 1))[
    "parameters"
]
ages = pd.DataFrame({"year": [2020, 2021, 2022], 1: [90, 110, 95], 2: [150, 130, 160], 3: [80, 85, 70]})
weights = pd.DataFrame({"year": ages.year, 1: 0.2, 2: 0.5, 3: 1.1})
found["vpa"] = kayar.run("vpa", ages, m=0.2, terminal_f=0.4, oldest_from_ages=1, weights=weights)["yield_t"]
fit = kayar.run("fit", "ports.csv", model="starter", no_fit=True, sum="port", raise_=2, price={"bream": 900})
found["fit"] = {"n_series": fit["n_series"], "bream": fit["total_catch"]["bream"]["series"]}
narrow = kayar.run("flexibility", as_scanned=True)
found["flexibility"] = sorted(narrow["narrow"]["strategies"])
print(json.dumps(found))
