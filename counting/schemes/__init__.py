"""Steps, the schemes that are made of them, and the check of a scheme's soundness."""

from counting.schemes import built_in
from counting.schemes.scheme import Scheme as Scheme
from counting.schemes.step import Step as Step


def __getattr__(name: str) -> object:
    """Find Scheme, Step and functions such as `_classical` for pickles of version 0.1.0."""
    if name.startswith("_") and not name.startswith("__"):
        return getattr(built_in, name[1:])
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
