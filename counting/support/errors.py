"""The toolkit's exceptions. The command treats an `InputError`, and no other, as bad input."""

from importlib import import_module
from typing import Any


class InputError(Exception):
    """The input cannot be used. The message names the cause in one line."""


class InvalidValueError(InputError, ValueError):
    """An argument has the right type, but a value that cannot be used."""


class InvalidTypeError(InputError, TypeError):
    """An argument has the wrong type."""


class LimitExceededError(InvalidValueError):
    """A job is larger than a stated limit, or needs more memory than is free."""


class InvalidFileError(InvalidValueError):
    """A file cannot be read, or does not contain what it should."""


class OutputError(InvalidValueError):
    """A file cannot be written, or writing it would replace a file that we did not create."""


class UndefinedSchemeError(InvalidValueError):
    """A scheme has no valid steps for this problem size. It may have some for other sizes."""


class NonlinearRuleError(InvalidValueError):
    """A `sizes` rule cannot be read as a linear condition."""


class MissingLibraryError(InputError, ImportError):
    """A job needs an optional extra that is not installed."""


class UserCodeError(InvalidValueError, InvalidTypeError):
    """A user's scheme or program crashed. The message gives the file and the line."""


class InternalError(RuntimeError):
    """The toolkit contradicts itself. No input should cause this."""


def import_extra(module: str, library: str, package: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        fault = f"{library} is installed, but fails to import: {error}"
        if isinstance(error, ModuleNotFoundError) and error.name == module.partition(".")[0]:
            fault = f"{purpose} needs {library}: run pip install {package}"
        raise MissingLibraryError(fault) from error


def on_line(line: int, fault: str) -> InvalidFileError:
    return InvalidFileError(f"line {line}: {fault}")


# A test with one of these outcomes says nothing about a scheme's soundness.
NO_EVIDENCE = UndefinedSchemeError, NonlinearRuleError, LimitExceededError, MissingLibraryError
