"""The tabs, in the order of the menu. Each is the `TAB` of the module that has its name."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from callbacks.tab import Tab
from engine.messages import InputError

_NAMES = ("scenarios", "fit", "octopus", "sardinella", "production", "flexibility")


def _load() -> dict[str, Tab[Any]]:
    tabs = {}
    for name in _NAMES:
        try:
            if find_spec(f"callbacks.{name}"):
                tabs[name] = import_module(f"callbacks.{name}").TAB
        except Exception:
            import logging

            logging.exception("The tab %s does not load", name)
    return tabs


TABS = _load()


def tab_named(name: str) -> Tab[Any]:
    if name not in TABS:
        raise InputError("There is no tab called “{name}”.", name=name[:40])
    return TABS[name]
