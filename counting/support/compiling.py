"""Compile functions with numba, and choose the number of threads that run them."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.np.ufunc import parallel

from counting.support.job_size import check_jit_enabled


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, release the GIL, and cache the code wherever a folder allows."""
    check_jit_enabled(numba.config.DISABLE_JIT)
    dispatcher = numba.njit(function, nogil=True)
    with suppress(RuntimeError):  # neither the installation nor the user's cache is writable
        dispatcher._cache = _Cache(function)
    return dispatcher


def threads() -> int:
    """Return numba's thread count. Asking numba would start OpenMP and fix the start method."""
    return int(
        numba.get_num_threads() if parallel._is_initialized else numba.config.NUMBA_NUM_THREADS
    )


class _Cache(FunctionCache):
    """A numba cache that has separate files for each signature, and recompiles if a file fails.

    numba numbers the data files of one function, and writes its index before the data. After a
    failed or concurrent write, a shared index can point to the code for another dtype.
    """

    def _select(self, signature: Any, codegen: Any) -> None:
        stamp = self._impl.locator.get_source_stamp()
        key = repr((self._index_key(signature, codegen), stamp, numba.__version__))
        name = f"{self._impl.filename_base}.{sha256(key.encode()).hexdigest()[:16]}"
        self._cache_file = IndexDataCacheFile(self._cache_path, name, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._select(signature, context.codegen())
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        self._select(signature, result.codegen)
        with suppress(Exception):  # a full disk, or a damaged index that cannot be replaced
            super().save_overload(signature, result)
