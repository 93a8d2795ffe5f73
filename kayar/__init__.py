"""Kayar for notebooks and scripts. The names in `__all__` are the whole public API; see docs/notebooks.md."""

import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.messages import InputError
    from kayar.api import Results, run, simulate
    from kayar.functions import fit, flexibility, octopus, policy, production, vpa, wind
    from kayar.results import Analysis

__all__ = [
    "Analysis",
    "InputError",
    "Results",
    "fit",
    "flexibility",
    "octopus",
    "policy",
    "production",
    "run",
    "simulate",
    "vpa",
    "wind",
]
__version__ = "0.2.0"

# In a checkout, Kayar's parts have top-level names, which a notebook's own `data` or `engine` would hide.
# A wheel holds them under `_internal`, and claims none of those names: see scripts/wheel.py.
if not Path(__file__).with_name("_internal").is_dir():
    sys.path.insert(0, str(Path(__file__).parents[1]))
    try:
        for _package in ("callbacks", "layouts", "data", "engine"):
            import_module(_package)
    finally:
        del sys.path[0]


def __getattr__(name: str) -> Any:
    """The API loads on first use, because `kayar serve` must set its thread limits before NumPy loads."""
    if name not in __all__:
        raise AttributeError(f"module 'kayar' has no attribute {name!r}")
    if name == "InputError":
        from engine.messages import InputError

        return InputError
    homes = {"Analysis": "results", "Results": "api", "run": "api", "simulate": "api"}
    return getattr(import_module(f"kayar.{homes.get(name, 'functions')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
