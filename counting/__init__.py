"""Exact operation counts for min-max task partitioning, and a solver that confirms them.

The names in `__init__.pyi` are the public interface, and each is imported on first use. Submodules
are private.
"""

import lazy_loader

from counting.support.moved import keep_old_pickles_loading
from counting.support.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
keep_old_pickles_loading()
