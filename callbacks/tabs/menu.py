"""The tabs, in the order of the menu. Each is the `TAB` of the package that has its name."""

from importlib import import_module
from typing import Any

from callbacks.tab import Tab
from engine.messages import InputError, translatable

GROUPS = {  # by what people come for
    translatable("Decide"): ("scenarios", "policy"),
    translatable("Your data"): ("fit", "production"),
    translatable("Studies"): ("octopus", "sardinella", "flexibility"),
}
TABS: dict[str, Tab[Any]] = {
    name: import_module(f"{__package__}.{name}").TAB for names in GROUPS.values() for name in names
}


def tab_named(name: str) -> Tab[Any]:
    if name not in TABS:
        raise InputError("There is no tab called “{name}”.", name=name[:40])
    return TABS[name]
