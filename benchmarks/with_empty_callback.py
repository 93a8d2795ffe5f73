"""The dashboard with one Dash callback that does nothing: the yardstick for a slider move."""

from app import app, server

__all__ = ["server"]


def _add_callback() -> None:
    from dash import Input, Output  # after `app`, which sets Dash's React version

    app.callback(Output("empty", "data"), Input("empty-in", "data"))(lambda value: value)


_add_callback()
