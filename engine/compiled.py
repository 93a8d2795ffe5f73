"""How every numba kernel is compiled, and the array types that the engine shares."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from engine.kernel_cache import check_cache

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[_Function], _Function]:
    """Compile on first use, release the GIL and cache on disk.

    It is compiled again when its file changes, or an engine module from which that file imports a function.
    """
    njit = partial(numba.njit, nogil=True, error_model="numpy", **options)

    def decorate(function: _Function) -> _Function:
        try:
            compiled = njit(cache=True)(function)
        except RuntimeError:  # neither the install nor the user's cache folder can be written
            return cast(_Function, njit()(function))
        check_cache(compiled)
        return cast(_Function, compiled)

    return decorate
