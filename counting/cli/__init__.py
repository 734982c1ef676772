"""Arguments in, text out, and every failure as one line with its own status."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from counting.cli.stopping import stop_signals
from counting.support.errors import InputError
from counting.support.escaping import one_line

BAD_INPUT, INTERNAL_ERROR, PIPE_CLOSED = 2, 70, 141
KILLED_BY = 128  # plus the number of the signal, as in a shell


def main(argv: Sequence[str] | None = None) -> int:
    with stop_signals() as received:
        try:
            return _run(argv)
        except (Exception, KeyboardInterrupt) as error:
            # A library that is stopped while it loads may raise any error.
            if received or isinstance(error, KeyboardInterrupt):
                say("interrupted")
                return KILLED_BY + (received[0] if received else signal.SIGINT)
            return _report(error)


def say(message: str) -> None:
    print(f"counting: {one_line(message)}", file=sys.stderr)


def _run(argv: Sequence[str] | None) -> int:
    # Imported here, where Ctrl-C is already caught.
    from counting.cli.parser import build_parser
    from counting.schemes.scheme_files import named_schemes

    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in a code page that lacks most scripts.
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        arguments = build_parser().parse_args(argv)
        status: int = arguments.run(arguments, named_schemes(arguments.scheme or []))
    sys.stdout.flush()
    return status


def _report(error: Exception) -> int:
    """Say what went wrong, and return the status. Python's own would read as a disagreement."""
    if isinstance(error, BrokenPipeError):  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED  # not success: the verdict may have been a disagreement
    if isinstance(error, InputError | MemoryError | OSError):  # the last two are the machine's
        say(str(error) or "out of memory")
        return BAD_INPUT
    if sys.flags.dev_mode:
        sys.excepthook(type(error), error, error.__traceback__)
    say(f"internal error: {error!r}; PYTHONDEVMODE=1 shows where")
    return INTERNAL_ERROR
