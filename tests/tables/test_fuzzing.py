"""Seeded damage to a good file of each format: parsers give a result or an `InputError`, never a warning.

KAYAR_FUZZ_ROUNDS=20000 makes a longer search.
"""

import io
import json
import os
import random
import re
import zipfile
from dataclasses import replace
from functools import partial

import pytest

from callbacks.reports import to_json
from data import links, workspaces
from data.fleet import files as fleet_files
from data.fleet.fitting import files as fit_files
from data.fleet.fitting.members import dump_members, read_members
from data.fleet.series import FORMAT, read_series
from data.octopus import catch_at_age, size_tables
from data.octopus import paper as octopus_paper
from data.production.series import production_format, read_production
from data.recipes import with_recipe
from data.tables import TableFile, preview, previews
from data.wind.series import parse_lag_weights, read_wind
from engine.fleet.fitting.plan import Stage
from engine.fleet.fitting.procedure import fit_model
from engine.fleet.fitting.starter import starter_model
from engine.fleet.model import presets
from engine.messages import InputError
from layouts.language import say, speaking
from layouts.previews import preview_json
from tests.server.client import small_survey
from tests.tables.saving import ods, xls, xlsx
from tests.tables.test_cases import CASES
from tests.tables.test_public_layouts import FISHERY, TWO_TABLES
from tests.tables.test_stocks import BY_FLEET, CATCH_FILE, CLIMATE, FISHING, INDEX_FILE, SAME_STOCK
from tests.tables.test_surveys import landings

pytestmark = pytest.mark.filterwarnings("error")

ROUNDS = int(os.environ.get("KAYAR_FUZZ_ROUNDS", "200"))
WORDS = (
    *(
        "",
        " ",
        "\n",
        "\r",
        "\t",
        ",",
        ";",
        '"',
        "#",
        "-",
        "(",
        "{x}",
        "%",
        "\0",
        "é",
        "²",
        "٣",
        "=1+1",
        "<b>",
    ),
    *(
        "0",
        "-1",
        "1e308",
        "1e-320",
        "1e999",
        "9" * 400,
        "NaN",
        "1,234",
        "9999",
        "2004-02-30",
        "mars",
        "-99.99",
        "1991/92",
        "Q3",
        "value",
        "6+",
        "(t)",
        "Total",
    ),
)
JSON_VALUES = (None, True, 0, -1, 1e308, 1e-320, 10**30, "", "<b>", "x" * 5000, [], [[]], {}, {"a": 1})


def damage_text(content, chance):
    parts = re.split(rb"([,;\s&=]+)", content)
    for _ in range(chance.randint(1, 4)):
        at, other = (int(len(parts) * chance.random() ** 2) for _ in range(2))  # mostly near the header
        match chance.randrange(10):
            case 0:
                parts[at] += chance.randbytes(chance.randint(1, 4))
            case 1:
                parts[at] = parts[other]
            case 2:
                parts = parts[: at + 1] + parts[other:]
            case 3:
                parts = parts[: at + 1]
            case 4:
                parts = [chance.choice(WORDS).encode() if part == parts[at] else part for part in parts]
            case _:
                parts[at] = chance.choice(WORDS).encode()
    return b"".join(parts)


def damage_json(content, chance):
    if chance.random() < 0.2:
        return damage_text(content, chance)
    root = node = json.loads(content)
    while True:
        key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key]) or chance.random() < 0.15:
            break
        node = node[key]
    if chance.random() < 0.2:
        del node[key]
    else:
        node[key] = chance.choice(JSON_VALUES)
    return json.dumps(root).encode()


def damage_workbook(content, chance):
    if not zipfile.is_zipfile(io.BytesIO(content)) or chance.random() < 0.3:
        changed = bytearray(content)
        for _ in range(chance.randint(1, 30)):
            changed[chance.randrange(4, len(changed))] = chance.randrange(256)
        return bytes(changed)
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name.endswith(("sheet1.xml", "content.xml")):
                part = re.sub(
                    rb"\d+", lambda n: n[0] if chance.random() < 0.98 else chance.choice(WORDS).encode(), part
                )
            target.writestr(name, part)
    return stream.getvalue()


def lines(header, row, count=12):
    return "\n".join([header, *(row(n) for n in range(count))]).encode()


@pytest.fixture(scope="module")
def formats():
    """By name: a good file, its parser, and how to damage it."""

    def table(content, read, damage=damage_text):
        return content, lambda damaged: read(TableFile(damaged, "file")), damage

    def joined(texts, read, **choices):
        """Damage falls on any of the files, which a line of tildes parts."""

        def parse(content):
            first, *others = (TableFile(part, f"{n}.csv") for n, part in enumerate(content.split(b"\n~\n")))
            return read(replace(first, joined=tuple(others), **choices))

        def damage(content, chance):
            parts = content.split(b"\n~\n")
            at = chance.randrange(len(parts))
            return b"\n~\n".join([*parts[:at], damage_text(parts[at], chance), *parts[at + 1 :]])

        return "\n~\n".join(texts).encode(), parse, damage

    def shown_then(read, wanted):
        """As the page does: a preview in French, whatever the fault, and then the result."""

        def parse(file):
            with speaking("fr"):
                to_json([preview_json(shown) for shown in previews(file, wanted)])
            return read(file)

        return parse

    stock_shapes = {
        f"production, {name}": joined(
            [text if isinstance(text, str) else text[1] for text in given if not isinstance(text, dict)],
            shown_then(read_production, production_format()),
            **(given[-1] if isinstance(given[-1], dict) else {}),
        )
        for name, given in SAME_STOCK.items()
        if name in ("long", "ICES", "RAM Legacy, long", "FishStatJ", "ports and their total", "two units")
    }
    survey = small_survey()[:700].rpartition(b"\n")[0]
    cells = [[int(c) if c.isdigit() else c for c in line.split(",")] for line in survey.decode().split()]
    model = starter_model(read_series(TableFile(small_survey(), "file")))
    senegal = fleet_files.load_model()
    read_catch = partial(catch_at_age.read_catch, tables=octopus_paper.size_tables())
    fit = fit_model(model, read_series(TableFile(small_survey(), "file")), (Stage(iterations=3),), members=3)
    named = [workspaces.NamedScenario(name="a", tab="scenarios", values={"price": 2})]
    workspace = workspaces.Workspace(tab="scenarios", tabs={"scenarios": {"price": 2}}, named=named)
    stock = lines(
        "Year  Catch (t)  Effort  Wind",
        lambda n: f"{1990 + n}  {900 + n * n:9}  {50 + 7 * n:6}  {4 + n % 3}.5",
    )
    return {
        "series": table(survey, read_series),
        "dated series": table(
            lines("Date;Engin;Espèce;Sorties;Captures", lambda n: f"16/{n + 1}/2004;a;b;1 200;7,5"),
            read_series,
        ),
        "preview": table(survey, partial(preview, wanted=FORMAT)),
        **stock_shapes,
        **{
            name: joined(
                [(CASES / "unclear" / f"{name}.csv").read_text(), INDEX_FILE],
                shown_then(read_production, production_format()),
            )
            for name in ("fishstat_missing", "sag_custom", "index_timing")
        },
        "Stock SMART": joined(
            [(CASES / "unclear" / "stocksmart.csv").read_text()],
            shown_then(read_production, production_format()),
            where=(("stock", "Fish A"),),
        ),
        "WCPFC": table((CASES / "unclear" / "log_sets.csv").read_bytes(), shown_then(read_series, FORMAT)),
        "recipe": (
            b'{"format": "kayar-recipe", "version": 1, "files": [{"columns": {"catch": ["Catch"]}, '
            b'"units": {"catch": "t"}, "where": {"gear": ["nets"]}, "months": [1], "decimal": "."}]}',
            lambda recipe: read_production(
                with_recipe(TableFile(BY_FLEET.encode(), "a"), recipe, production_format())
            ),
            damage_json,
        ),
        "fleets": joined([BY_FLEET], read_production),
        "errors": joined([CATCH_FILE, INDEX_FILE, re.sub(r",\d\.", ",0.2", INDEX_FILE)], read_production),
        "SPiCT": table(
            lines(
                "timeC,obsC,timeI,obsI,cv", lambda n: f"{1990 + n / 2},{50 + n},{1990.75 + n},{9 - n / 2},0.2"
            ),
            read_production,
        ),
        "SPiCT's data file": table(
            lines(
                "time_start,time_end,fleet,obs",
                lambda n: f"{1990 + n // 2},{1991 + n // 2},{1 + n % 2},{50 + n}",
            ),
            shown_then(read_production, production_format()),
        ),
        "a column a species": table(
            lines(
                "trip,date,lat,lon,days,bream (t),hake_kg,value",
                lambda n: f"T{n},2020-0{1 + n % 3}-2{n % 5},14.{n},17,{1 + n % 2},0.{n},{n % 4 or ''},9",
            ),
            shown_then(read_series, FORMAT),
        ),
        "two climate tables": joined([TWO_TABLES, FISHERY], read_wind, where=(("table", "anomaly"),)),
        "climate": joined([FISHING, CLIMATE["NOAA"]], read_wind),
        "trips": table(landings(0)[:15].to_csv(index=False).encode(), shown_then(read_series, FORMAT)),
        "ports": table(
            lines(
                "year,quarter,port,effort (days),cpue (t/day),price",
                lambda n: f"2001,{n // 3 + 1},P{n % 3},{n + 5},0.5,90",
            ),
            read_series,
        ),
        "ages in rows": table(
            lines("age,2001,2002,2003", lambda n: f"{n},90,{50 + n},20"),
            shown_then(read_catch, catch_at_age.CATCH_FORMAT),
        ),
        "a row an age": table(
            lines("year,age,number", lambda n: f"{1990 + n // 3},{n % 3},{50 + n}"), read_catch
        ),
        **{save.__name__: table(save(Data=cells), read_series, damage_workbook) for save in (xlsx, xls, ods)},
        "production": table(stock, read_production),
        "wind": table(stock, read_wind),
        "catch at age": table(lines("year,1,2,3,4+", lambda n: f"{1990 + n},90,{50 + n},20,5"), read_catch),
        "landings": table(
            lines("year,month,fleet,category,tonnes", lambda n: f"1996,{n + 1},a,T5,{n}"), read_catch
        ),
        "lowestoft": table(lines("Catch\n1 2\n1990 2001\n1 3\n1", lambda n: f"90 {50 + n} 20"), read_catch),
        "categories": table(b"category,from,to,price\nA,100,200,1\nB,200,900,2", size_tables.read_categories),
        "growth": table(b"age,from,mean,spared by\n5,50,80,\n6,100,160,250", size_tables.read_growth),
        "lag weights": (
            b"2, 1, 0.5",
            lambda text: parse_lag_weights(text.decode(errors="replace")),
            damage_text,
        ),
        "link": (
            b"v=1&price=2&events=%5B%5D&z=eJyrrgUAAXUA-Q",
            lambda text: links.read_query(text.decode(errors="replace")),
            damage_text,
        ),
        "model": (fleet_files.dump_model(model), fleet_files.parse_model, damage_json),
        "scenario": (
            fleet_files.dump_scenario(presets.paper(senegal)),
            partial(fleet_files.parse_scenario, model=senegal),
            damage_json,
        ),
        "fit": (fit_files.dump_fit(fit.fit), fit_files.parse_fit, damage_json),
        "members": (dump_members(fit), partial(read_members, model=fit.model), damage_json),
        "workspace": (
            workspaces.write_workspace(workspace, {"0" * 32: b"file"}),
            workspaces.read_workspace,
            damage_json,
        ),
    }


@pytest.mark.slow
def test_a_damaged_file_gives_a_result_or_a_message(formats, subtests):
    for name, (content, parse, damage) in formats.items():
        with subtests.test(name):
            fuzz(content, parse, damage)


def fuzz(content, parse, damage):
    parse(content)
    refused = 0
    for seed in range(ROUNDS // 10 if damage is damage_workbook else ROUNDS):  # a workbook takes a process
        damaged = damage(content, random.Random(seed))
        try:
            parse(damaged)
        except InputError as error:
            refused += 1
            with speaking("fr"):
                assert 0 < len(say(error.message)) < 3000, (seed, damaged[:300])
        except Exception as error:
            error.add_note(f"seed {seed}: {damaged[:600]!r}")
            raise
    assert refused
