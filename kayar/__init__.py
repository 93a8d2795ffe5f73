"""Kayar for notebooks and scripts. The names in `__all__` are the whole public API; see docs/notebooks.md."""

import sys
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kayar.api import InputError, Results, run, simulate

__all__ = ["InputError", "Results", "run", "simulate"]
__version__ = "0.2.0"

# A notebook's folder comes first on the path, and may hold a `data` or an `engine` of its own.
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
    return getattr(import_module("kayar.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
