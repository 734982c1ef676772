"""Definitions shared by the code that works on numpy arrays."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
CHUNK = 1 << 16  # the number of sets that are processed between two checks for Ctrl-C
