"""The page that every tab shares. Dash owns the controls; the scripts in `assets/js` fill the rest."""

import re
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
import orjson
from dash import dcc, html

from layouts import theme
from layouts.panels import Json

ASSETS = Path(__file__).parent.parent / "assets"

_SHADES = [
    "#e7f4f8", "#cfe7ef", "#a3cfdf", "#72b5cd", "#4a9fbd",
    "#2785a7", theme.MAIN, "#09546f", "#07445a", "#053545",
]  # fmt: skip
_FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", "Liberation Sans", sans-serif'

# The styles come after the notice, which would otherwise wait for them.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="ROOTassets/icon.svg">
<link data-library="plotly" href="PLOTLY">
<script type="application/json" id="setup">SETUP</script>
</head>
<body>
ARRIVAL
{%css%}
<header id="header"></header>
<div id="alerts" role="alert"></div>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""
_UNUSED_SCRIPTS = re.compile(r'<script src="[^"]*/(dash_table/bundle|deps/polyfill@)[^"]*"></script>')
_GRID_SCRIPT = re.compile(r'<script src="([^"]*/dash_ag_grid/)dash_ag_grid(\.[^"]*?)\.min\.js"></script>')


def index(root: str, plotly_path: str, setup: Json) -> str:
    """`root` is the path of the home page. `setup` holds what the scripts need without the server."""
    notice, script = ((ASSETS / "inline" / f"arrival.{kind}").read_text("utf-8") for kind in ("html", "js"))
    page = _INDEX.replace("ROOT", root).replace("PLOTLY", root + plotly_path)
    page = page.replace("ARRIVAL", f"{notice}<script>{script}</script>")
    return page.replace("SETUP", orjson.dumps(setup | {"root": root}).decode().replace("<", "\\u003c"))


def first_scripts(tags: str) -> str:
    """Dash's script tags, less those that the page never uses. The grid's are left for `libraries.js`."""
    # The grid would fetch its second script by itself, but could not try again if that were lost.
    links = (
        r'<link data-library="grid" href="\1dash_ag_grid\2.min.js">'
        r'<link data-library="grid" href="\1async-community\2.js">'
    )
    return _GRID_SCRIPT.sub(links, _UNUSED_SCRIPTS.sub("", tags))


def layout() -> Any:
    results = [
        html.Section(id="answer"),
        html.Div([html.Div(id="views"), html.Div(id="stage")], id="bar"),
        html.Div(id="toolbar"),
        html.Div(id="panels", className="panels"),
    ]
    page = html.Div(
        [
            html.Aside([html.Div(id="pane-head"), html.Div(id="controls")], id="pane"),
            html.Main(results, id="results", tabIndex=-1),
            dcc.Store(id="to-draw"),
            dcc.Store(id="drawn"),
        ],
        id="page",
    )
    look: Any = {
        "colors": {"sea": _SHADES},
        "primaryColor": "sea",
        "fontFamily": _FONT,
        "defaultRadius": "sm",
    }
    return dmc.MantineProvider(page, theme=look, forceColorScheme="light")
