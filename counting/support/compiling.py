"""Compile functions with numba, and choose the number of threads that run them."""

import inspect
from collections.abc import Callable
from functools import cache, wraps
from hashlib import sha256
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_features

from counting.support.limits import check_jit_enabled

CPU_FEATURES: str = numba.config.CPU_FEATURES
if CPU_FEATURES is None:
    CPU_FEATURES = get_host_cpu_features().flatten()


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, release the GIL, and cache the code wherever a folder allows.

    numba keeps one index for all the compiled forms of a function. If two first runs write it at
    once, it can point to the code for another dtype. So each form is a function with its own name.
    """
    check_jit_enabled(numba.config.DISABLE_JIT)
    source = Path(inspect.getfile(function)).read_bytes()

    @cache
    def form(kinds: tuple[Any, ...]) -> Any:
        key = repr((kinds, source, numba.__version__, numba.config.CPU_NAME, CPU_FEATURES))
        copy = FunctionType(function.__code__, function.__globals__)
        copy.__qualname__ += f"_{sha256(key.encode()).hexdigest()[:16]}"
        try:
            return numba.njit(copy, nogil=True, cache=True)
        except RuntimeError:  # neither the installation nor the user's cache is writable
            return numba.njit(copy, nogil=True)

    call: Any = wraps(function)(lambda *arguments: form(_kind_of(arguments))(*arguments))
    call.form_for = lambda *arguments: form(_kind_of(arguments))
    return call


def _kind_of(value: Any) -> Any:
    """Tell apart the arguments that need different code. `numba.typeof` is ten times slower."""
    if type(value) is tuple:
        return tuple(map(_kind_of, value))
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value)


def threads() -> int:
    """Return numba's thread count, without starting the threads."""
    try:
        numba.threading_layer()
    except ValueError:  # it has started none
        return int(numba.config.NUMBA_NUM_THREADS)
    return int(numba.get_num_threads())
