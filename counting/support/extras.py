"""Import a library that only an optional extra installs."""

from importlib import import_module
from typing import Any

from counting.support.errors import MissingLibraryError


def import_extra(module: str, library: str, package: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        if isinstance(error, ModuleNotFoundError) and error.name == module.partition(".")[0]:
            raise MissingLibraryError(
                f"{purpose} needs {library}: run pip install {package}"
            ) from None
        raise MissingLibraryError(
            f"{library} is installed, but fails to import: {error}"
        ) from error
