"""The toolkit's own errors. The command takes a `Refusal` for bad input, and nothing else."""


class Refusal(Exception):
    """Input that cannot be used. The message names the cause in one line."""


class BadValue(Refusal, ValueError):
    """An argument has the right type, but a value that cannot be used."""


class BadType(Refusal, TypeError):
    """An argument has the wrong type."""


class PastLimit(BadValue):
    """A job is larger than a stated limit, or than the free memory."""


class BadFile(BadValue):
    """A file cannot be read, or does not hold what it should."""


class CannotWrite(BadValue):
    """A file cannot be written, or is not ours to replace."""


class SchemeUndefined(BadValue):
    """A scheme has no valid steps for these tasks and agents. It may have some for others."""


class UserCodeFailed(BadValue, BadType):
    """A user's scheme or program crashed. The message gives the file and the line."""


class InternalError(RuntimeError):
    """The toolkit contradicts itself. No input should cause this."""
