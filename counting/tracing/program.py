"""The user's program at one problem size, and how to run it on plain numbers."""

import gc
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

from counting.support.errors import UserCodeError
from counting.support.user_code import describe_error, is_user_file, place_of
from counting.tracing.isolation import CACHED_FUNCTION, Send, StoppedError, run_isolated

MAX_NUMBERS_SHOWN = 32
INSTRUMENTED_SLOWDOWN = 20  # a run that is counted may take this many times the timeout
Function = Callable[..., Any]


class WrongAnswer(NamedTuple):
    given: list[int]
    returned: Any
    optimum: int
    blocks: Sequence[Sequence[int]] = ()  # an optimal partition


class Crash(NamedTuple):
    message: str
    was_stopped: bool = False


@dataclass(frozen=True)
class Program:
    """`load` returns the user's function. Only a disposable process ever calls it."""

    load: Callable[[], Function]
    name: str
    tasks: int
    agents: int
    takes: str
    timeout: float | None

    @property
    def instrumented_timeout(self) -> float | None:
        return self.timeout and INSTRUMENTED_SLOWDOWN * self.timeout

    @property
    def textbook_operations(self) -> int:
        """Estimate the work of one run, by the operation count of a textbook program."""
        splits: int = 3**self.tasks
        return max(self.agents - 1, 1) * splits

    def call(self, function: Function, given: list[Any]) -> Any:
        """Call the function, and return the value that it gives for the optimum."""
        try:
            result = function(list(given), self.agents)
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise UserCodeError(f"{place_of(error)}{describe_error(error)}") from error
        is_pair = isinstance(result, tuple | list) and len(result) == 2
        return result[0] if is_pair and not isinstance(result[1], Real) else result

    def answer(self, function: Function, given: list[int]) -> int | float | Crash:
        try:
            value = self.call(function, given)
        except UserCodeError as error:
            return Crash(str(error))
        if not isinstance(value, Real):
            return Crash(
                f"the program returns {value!r:.40}, but must return the optimum or a pair "
                "(optimum, blocks)"
            )
        return int(value) if isinstance(value, Integral) else float(value)

    def answers(self, inputs: Sequence[list[int]]) -> Generator[int | float | Crash, None, None]:
        """Run the unchanged program on each input in turn, all in one new process."""

        def job(send: Send) -> None:
            function = self.load()
            for given in inputs:
                send(self.answer(function, given))

        try:
            yield from run_isolated(job, self.timeout)
        except StoppedError as error:
            yield Crash(str(error), was_stopped=True)

    def describe_crash(self, crash: Crash, given: list[int]) -> str:
        return f"{crash.message}, on {self.describe_input(given)} with {self.agents} agents"

    def describe_input(self, given: list[int]) -> str:
        more = ", ..." if len(given) > MAX_NUMBERS_SHOWN else ""
        return f"the {self.takes} [{', '.join(map(str, given[:MAX_NUMBERS_SHOWN]))}{more}]"


class LiveFunction:
    """Loads a function that already exists, with empty `functools` caches as in a first call."""

    def __init__(self, function: Function) -> None:
        self._function, self._caches = function, user_caches()

    def __call__(self) -> Function:
        for cached in self._caches:
            cached.cache_clear()
        return self._function

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_caches": []}  # a new interpreter starts with empty caches


def user_caches() -> list[Any]:
    """Find all of the user's functions that have a `functools` cache."""
    caches = (each for each in gc.get_referrers(CACHED_FUNCTION) if type(each) is CACHED_FUNCTION)
    codes = (
        (cached, getattr(vars(cached).get("__wrapped__"), "__code__", None)) for cached in caches
    )
    return [cached for cached, code in codes if code and is_user_file(code.co_filename)]
