"""The command line's entry point. Each failure prints one line and has its own exit status."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from functools import cache

from counting.support.errors import InputError
from counting.support.escaping import one_line

BAD_INPUT, INTERNAL_ERROR, PIPE_CLOSED = 2, 70, 141
KILLED_BY = 128  # plus the signal number, as in a shell


def main(argv: Sequence[str] | None = None) -> int:
    for name, mode in ("stdin", "r"), ("stdout", "w"), ("stderr", "w"):
        if getattr(sys, name) is None:  # the shell closed it, as with >&-
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115, PTH123
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    stops = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    earlier = {number: signal.signal(number, stop) for number in stops}
    try:
        return _run(argv)
    except (Exception, KeyboardInterrupt) as error:
        # A library that is interrupted during its import may raise any error.
        if received or isinstance(error, KeyboardInterrupt):
            print_message("interrupted")
            return KILLED_BY + (received[0] if received else signal.SIGINT)
        return _report(error)
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def print_message(message: str) -> None:
    print(f"counting: {one_line(message)}", file=sys.stderr)


def _run(argv: Sequence[str] | None) -> int:
    # These imports are here, where Ctrl-C is already caught.
    from counting.cli.parser import build_parser
    from counting.schemes.scheme_files import named_schemes

    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # On Windows, files and pipes default to a code page that cannot encode most scripts.
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )
    with warnings.catch_warnings():
        print_once = cache(print_message)
        warnings.showwarning = lambda message, *_, **__: print_once(f"warning: {message}")
        arguments = build_parser().parse_args(argv)
        names = [*(arguments.scheme or []), arguments.baseline or "classical"]
        *schemes, arguments.baseline = named_schemes(names)
        status: int = arguments.run(arguments, schemes)
    sys.stdout.flush()
    return status


def _report(error: Exception) -> int:
    """Print the error and return an exit status. Python's default, 1, means a disagreement."""
    if isinstance(error, BrokenPipeError):  # a reader such as `head` has closed the pipe
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED  # not 0, because the verdict may have been a disagreement
    if isinstance(error, MemoryError):
        print_message("out of memory: use fewer tasks, or raise this process's memory limit")
        return BAD_INPUT
    if isinstance(error, InputError | OSError):
        print_message(str(error))
        return BAD_INPUT
    if sys.flags.dev_mode:
        sys.excepthook(type(error), error, error.__traceback__)
    print_message(f"internal error: {error!r}; PYTHONDEVMODE=1 shows where")
    return INTERNAL_ERROR
