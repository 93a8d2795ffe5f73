"""The page that every tab shares. Dash owns the controls; the scripts in `assets/js` fill the rest."""

from typing import Any

import dash_mantine_components as dmc
import orjson
from dash import dcc, html

from layouts import theme
from layouts.panels import Json

_SHADES = [
    "#e7f4f8", "#cfe7ef", "#a3cfdf", "#72b5cd", "#4a9fbd",
    "#2785a7", theme.MAIN, "#09546f", "#07445a", "#053545",
]  # fmt: skip
_FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Noto Sans", "Liberation Sans", sans-serif'

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="ROOTassets/icon.svg">
{%css%}
<script defer src="PLOTLY"></script>
<script type="application/json" id="setup">SETUP</script>
</head>
<body>
<header id="header"></header>
<div id="alerts" role="alert"></div>
<noscript>Kayar needs JavaScript. · Kayar a besoin de JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def index(root: str, plotly_path: str, setup: Json) -> str:
    """`root` is the path of the home page. `setup` holds what the scripts need without the server."""
    page = _INDEX.replace("ROOT", root).replace("PLOTLY", root + plotly_path)
    return page.replace("SETUP", orjson.dumps(setup | {"root": root}).decode().replace("<", "\\u003c"))


def layout() -> Any:
    results = [
        html.Section(id="answer"),
        html.Div(id="views"),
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
