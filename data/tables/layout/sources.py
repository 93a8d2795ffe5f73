"""Adapters for public databases' exports: each is known by its headers, and brings its source's conventions.

An adapter tags the columns that it knows. Of the others, those that the vocabulary lacks are never used.
"""

import math
import re
from dataclasses import replace

from data.tables.cells.values import (
    Cell,
    Grid,
    Row,
    as_text,
    header_key,
    is_blank,
    likely_year,
    number_readings,
)
from data.tables.layout.header import Layout, years_across
from data.tables.layout.reshaping import VALUE
from data.tables.limits import check_shape
from data.tables.meaning.names import squeezed
from data.vocabulary import Kind, Term
from engine.messages import InputError

SEA_AROUND_US, WCPFC = "Sea Around Us", "WCPFC"
SIDE_BY_SIDE = ("Stock Name", "Assessment", "Year", "variable", VALUE, "unit")  # Stock SMART's, in rows
_ICES = "ICES Stock Assessment Graphs"
_ICES_NAMES = re.compile(
    r"speciesname|typestock|assessmentyear|stock(key|databaseid|\w*description|\w*units)"
)
_MISSING = {"...", "…", "M", "O", "L", "Q"}  # FAO's symbols: unknown, missing or withheld
_WCPFC_CATCH = re.compile(r"[a-z]{3} c( [a-z]+)?")


def adapted(layout: Layout) -> Layout:
    keys = {squeezed(header): header for header in layout.headers}
    adapters = (_fishstat, _ices_graphs, _ram_legacy, _sea_around_us, _wcpfc, _spict)
    return next(filter(None, (adapter(layout, keys) for adapter in adapters)), layout)


def _tags(keys: dict[str, str], names: dict[Term | Kind, str]) -> dict[str, Term | Kind]:
    return {keys[key]: tag for tag, text in names.items() for key in text.split() if key in keys}


def _fishstat(layout: Layout, keys: dict[str, str]) -> Layout | None:
    """Each value has a symbol, and some make its 0 a missing value, even where the headers were retyped."""
    value_of, years = _symbols(layout), years_across(layout.headers)
    for row in layout.rows:
        for symbol, value in value_of.items():
            if row.cells[symbol] in _MISSING and 0 in number_readings(row.cells[value]).values():
                row.cells[value] = ""
    is_wide = years and (value_of or any(key.startswith("asfisspecies") for key in keys))
    if not (is_wide or {"measure", "value", "status"} <= keys.keys()):
        return None
    is_money = any(as_text(cell).startswith("V_") for row in layout.rows[:1] for cell in row.cells)
    tags = {keys.get("value", VALUE): Term.MONEY if is_money else Term.CATCH}
    return replace(layout, source="FAO FishStat", tags=tags)


def _symbols(layout: Layout) -> dict[int, int]:
    """For each column of symbols, that of its values. Among years, all must stand on the same side."""
    keys, years = list(map(squeezed, layout.headers)), years_across(layout.headers)
    if not years:
        symbols = [p for p, key in enumerate(keys) if key in ("status", "flag", "symbol")]
        return dict.fromkeys(symbols, keys.index("value")) if "value" in keys else {}
    symbols = [p for p, key in enumerate(keys) if re.fullmatch(r"(s|symbole?)\d*", key)]
    for side in (-1, 1):
        if all(position + side in years for position in symbols):
            return {position: position + side for position in symbols}
    raise InputError("The columns of symbols (“S”) are out of order. Put each after its year, as FAO does.")


def _ices_graphs(layout: Layout, keys: dict[str, str]) -> Layout | None:
    """One stock has many names, and "Custom1" and the like may be anything."""
    if "stocksize" not in keys or not keys.keys() & {"assessmentkey", "fishstock", "catchesladingsunits"}:
        return None
    tags: dict[str, Term | Kind] = {
        header: Kind.OTHER
        for key, header in keys.items()
        if "fishstock" in keys and _ICES_NAMES.fullmatch(key)
    }
    headers = tuple(header.replace("Ladings", "Landings") for header in layout.headers)
    return replace(layout, headers=headers, source=_ICES, tags=tags)


def described(layout: Layout) -> Layout:
    """Once its rows are picked: ICES's StockSize is a survey or an estimate, as its description says."""
    if layout.source != _ICES or not {"StockSize", "StockSizeDescription"} <= set(layout.headers):
        return layout
    size, description = map(layout.headers.index, ("StockSize", "StockSizeDescription"))
    said = {as_text(row.cells[description]).lower() for row in layout.rows if not is_blank(row.cells[size])}
    tags: dict[str, Term | Kind] = {"TBiomass": Term.OTHER} if said else {}
    if said and all("index" in text for text in said):
        tags["StockSize"] = Term.INDEX
    return replace(layout, tags={**layout.tags, **tags})


def _ram_legacy(layout: Layout, keys: dict[str, str]) -> Layout | None:
    """It has hundreds of series. In its long tables, a series' unit follows a hyphen."""
    has_ratios = "stockid" in keys and any("msy" in key for key in keys)
    if not (has_ratios or keys.keys() & {"tsid", "tcbest", "tbbest", "bdivbmsypref"}):
        return None
    for position in [layout.headers.index(keys["tsid"])] if "tsid" in keys else []:
        for row in layout.rows:
            row.cells[position] = re.sub(r"-(.+)", r" (\1)", as_text(row.cells[position]))
    scaled = {header: Term.OTHER for key, header in keys.items() if key.endswith("sd")}  # it has no errors
    return replace(layout, source="RAM Legacy", tags=scaled)


def _sea_around_us(layout: Layout, keys: dict[str, str]) -> Layout | None:
    """Its rows are parts of one reconstructed catch, which never overlap."""
    if "tonnes" not in keys or len(keys.keys() & {"fishingentity", "fishingsector", "reportingstatus"}) < 2:
        return None
    parts = "fishingentity fishingsector catchtype reportingstatus geartype endusetype"
    tags = _tags(keys, {Term.CATCH: "tonnes", Kind.SORT: parts})
    return replace(layout, source=SEA_AROUND_US, tags=tags)


def _wcpfc(layout: Layout, keys: dict[str, str]) -> Layout | None:
    """The column skj_c_log is skipjack caught in sets on logs: in tonnes, in its files by square."""
    catches = [header for header in layout.headers if _WCPFC_CATCH.fullmatch(header_key(header))]
    if "yy" not in keys or len(catches) < 2:
        return None
    tags = _tags(keys, {Kind.PORT: "cwpgrid latshort lonshort lat5 lon5 flagid", Term.EFFORT: "days hhooks"})
    unit = "t" if keys.keys() & {"cwpgrid", "latshort", "lat5"} else ""
    given = {**dict.fromkeys(catches, unit), "hhooks": "hundred hooks", "days": "days"}
    units = tuple(
        own or given.get(header, "") for header, own in zip(layout.headers, layout.units, strict=True)
    )
    return replace(layout, units=units, source=WCPFC, tags=tags | dict.fromkeys(catches, Term.CATCH))


def _spict(layout: Layout, keys: dict[str, str]) -> Layout | None:
    """SPiCT's data file has a row an observation: fleet 1 is the catch, 999 the effort, others indices."""
    if layout.headers[:4] != ("time_start", "time_end", "fleet", "obs"):
        return None
    fleets = dict.fromkeys(as_text(row.cells[2]) for row in layout.rows)
    headers = ["timeC", "obsC", *["obsE"] * ("999" in fleets)]
    places = {"1": (0, 1), "999": (0, 2)}
    for fleet in (fleet for fleet in fleets if fleet not in places):
        places[fleet] = len(headers), len(headers) + 1
        headers += [f"timeI{fleet}", f"obsI{fleet}"]
    check_shape(len(layout.rows), len(headers) + len(layout.headers))
    rows = []
    for row in layout.rows:
        start, end = (number_readings(cell).get(".", math.nan) for cell in row.cells[:2])
        if not 0 <= end - start <= 1:
            raise InputError(
                "Row {row}: the times must be in order, and at most a year apart.", row=row.number
            )
        time, value = places[as_text(row.cells[2])]
        cells: list[Cell] = [""] * len(headers)
        cells[time], cells[value] = (start + end) / 2 if time else start, row.cells[3]
        origins = {time: (row.number, "time_start"), value: (row.number, "obs")}
        rows.append(Row(row.number, [*cells, *row.cells[4 : len(layout.headers)]], origins))
    headers += layout.headers[4:]
    return replace(layout, headers=tuple(headers), units=("",) * len(headers), rows=rows, source="SPiCT")


def with_stocks_in_rows(grid: Grid) -> Grid:
    """NOAA's Stock SMART sets assessments side by side, each named above its headers. They become rows."""
    above = {header_key(as_text(row.cells[0])): list(map(as_text, row.cells)) for row in grid.rows[:12]}
    if not {"stock name", "parameter"} <= above.keys():
        return grid
    names = ("stock name", "assessment year", "parameter", "description", "unit")
    width = len(above["parameter"])
    series = list(zip(*((above.get(name, []) + [""] * width)[2:width] for name in names), strict=True))
    if len({each[:2] for each in series if each[0]}) < 2:
        return grid
    check_shape(len(series) * len(grid.rows), 6)
    rows = [Row(grid.rows[0].number, list(SIDE_BY_SIDE))]
    for position, (stock, assessed, name, description, unit) in enumerate(series, 2):
        is_twin = sum(other[:3] == (stock, assessed, name) for other in series) > 1
        labels = f"{name}: {description}" if is_twin else name
        for row in grid.rows:
            if len(row.cells) > position and likely_year(row.cells[1]) and row.cells[position] != "":
                cells = [stock, assessed, row.cells[1], labels, row.cells[position], unit]
                rows.append(Row(row.number, cells, {4: (row.number, name)}))
    return Grid(rows)
