"""Builds the Dash app. `server` is for gunicorn; `python app.py` is `kayar serve`."""

import mimetypes
import os
import runpy
from pathlib import Path
from typing import Any

if __name__ == "__main__":
    # First, since the command sets the prefix and the thread limits before it imports this module. It exits.
    runpy.run_module("kayar", run_name="__main__")

import plotly
from dash import Dash, _dash_renderer
from flask import Response, send_file

from callbacks import page
from callbacks.routes import api
from callbacks.routes.compression import compress
from callbacks.routes.exchange import MAX_REQUEST_BYTES
from callbacks.tabs.menu import GROUPS, TABS
from data.tables import MAX_UPLOAD_BYTES
from data.workspaces import MAX_NAMED_SCENARIOS, MAX_WORKSPACE_BYTES
from layouts import shell
from layouts.language import french
from layouts.panels import Json

_PLOTLY_PATH = f"plotly-{plotly.__version__}.js"
_YEAR_SECONDS = 365 * 86400
_REACT_VERSION = "19.2.4"  # Mantine components 3 need React 19, and Dash 4.5 defaults to 18


class _Page(Dash):
    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        return str(super().interpolate_index(**parts | {"scripts": shell.first_scripts(parts["scripts"])}))


def _setup() -> Json:
    tabs = [
        {
            "name": tab.name,
            "title": tab.title,
            "question": tab.question,
            "board": tab.board is not None,
            "views": [
                {"name": view.name, "label": view.label, "folded": view.folded, "into": view.merged_into}
                for view in tab.views
            ],
        }
        for tab in TABS.values()
    ]
    names = [
        text
        for tab in TABS.values()
        for text in (tab.title, tab.question, *(view.label for view in tab.views))
    ]
    return {
        "tabs": tabs,
        "groups": [{"label": label, "tabs": members} for label, members in GROUPS.items()],
        "french": {name: french().get(name, name) for name in (*GROUPS, *names)} | french("browser*"),
        "limits": {
            "upload": MAX_UPLOAD_BYTES,
            "workspace": MAX_WORKSPACE_BYTES,
            "named": MAX_NAMED_SCENARIOS,
        },
    }


def _plotly_script() -> Response:
    return send_file(Path(plotly.__file__).parent / "package_data" / "plotly.min.js", max_age=_YEAR_SECONDS)


def _build() -> Dash:
    for suffix in (".js", ".mjs"):  # Windows may call them plain text, which browsers refuse to import
        mimetypes.add_type("text/javascript", suffix)
    root = f"/{os.environ.get('KAYAR_URL_PREFIX', '').strip('/')}/".replace("//", "/")
    _dash_renderer._set_react_version(_REACT_VERSION)  # raises if this Dash does not ship it
    dash = _Page(
        "kayar",
        title="Kayar",
        update_title="",
        # Without a least scale, a wide drop-down makes a phone zoom out, which closes it.
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1, minimum-scale=1"}],
        assets_folder=str(shell.ASSETS),
        assets_path_ignore=["^js$", "^documents$", "^inline$"],
        url_base_pathname=root,
        index_string=shell.index(root, _PLOTLY_PATH, _setup()),
        suppress_callback_exceptions=True,
        add_log_handler=False,
    )
    dash.layout = shell.layout()
    page.register(dash)
    dash.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    dash.server.register_blueprint(api, url_prefix=f"{root}api")
    dash.server.add_url_rule(root + _PLOTLY_PATH, view_func=_plotly_script)
    dash.server.after_request(compress)
    for path in {"/health", f"{root}health"}:
        dash.server.add_url_rule(path, f"health {path}", lambda: "ok")
    return dash


app = _build()
server = app.server
