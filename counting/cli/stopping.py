"""Turn Ctrl-C and SIGTERM into an exception, so that a command can undo unfinished work."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_RETRY_SECONDS = 0.01


@contextmanager
def stop_signals() -> Iterator[list[int]]:
    """Turn both signals into KeyboardInterrupt, and yield a list of the signals received."""
    received: list[int] = []
    # Only the main thread receives signals.
    if threading.current_thread() is not threading.main_thread():
        yield received
        return

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    def stop_again(lost: "sys.UnraisableHookArgs") -> None:
        """Raise the interrupt again if Python discarded it in a finalizer or a callback."""
        if received and lost.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY_SECONDS, _thread.interrupt_main, [received[0]]).start()
        else:
            earlier_hook(lost)

    numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    earlier = {number: signal.signal(number, stop) for number in numbers}
    earlier_hook, sys.unraisablehook = sys.unraisablehook, stop_again
    try:
        yield received
    finally:
        sys.unraisablehook = earlier_hook
        for number, handler in earlier.items():
            signal.signal(number, handler)
