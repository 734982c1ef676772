"""The user's program at one problem size, and how to run it on plain numbers."""

import sys
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from itertools import islice
from numbers import Integral
from types import FrameType
from typing import Any, NamedTuple, TypeVar

from counting.support.errors import UserCodeError
from counting.support.progress import Advance, no_progress
from counting.support.user_code import describe_error, is_user_file, place_of
from counting.tracing.child import Job, Send
from counting.tracing.isolation import StoppedError, run_isolated, survives_fork
from counting.tracing.observer import is_number
from counting.tracing.optimum import are_equal, optimum, table_of
from counting.tracing.reachable import CACHED_FUNCTION, reachable
from counting.tracing.signatures import Signature

MAX_NUMBERS_SHOWN = 32
OBSERVED_SLOWDOWN = 20  # a run that is counted may take this many times the timeout
Function = Callable[..., Any]
Result = TypeVar("Result")
Case = list[int]  # durations, or a table of costs


class WrongAnswer(NamedTuple):
    given: list[int]
    returned: Any
    optimum: int
    blocks: Any = ()  # an optimal partition


class Crash(NamedTuple):
    message: str
    was_stopped: bool = False


Answer = int | float | Crash
TOO_MUCH_WORK = Crash("the program does too much work")


@dataclass(frozen=True)
class Program:
    """`load` returns the user's function. Only a disposable process ever calls it."""

    load: Callable[[], Function]
    name: str
    tasks: int
    agents: int
    signature: Signature
    timeout: float | None

    @property
    def takes(self) -> str:
        return self.signature.takes

    @property
    def textbook_operations(self) -> int:
        splits: int = 3**self.tasks
        return max(self.agents - 1, 1) * splits

    def input_from(self, case: Case) -> list[int]:
        return table_of(case, self.tasks) if self.takes == "costs" else case

    def call(self, function: Function, given: list[Any]) -> Any:
        """Call the function, and return the value that it gives for the optimum."""
        try:
            result = function(*self.signature.arguments(given, self.tasks, self.agents))
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise UserCodeError(f"{place_of(error)}{describe_error(error)}") from error
        is_pair = issubclass(type(result), tuple | list) and len(result) == 2
        return result[0] if is_pair and not is_number(result[1]) else result

    def answer(self, function: Function, case: Case) -> Answer:
        try:
            value = self.call(function, self.input_from(case))
        except UserCodeError as error:
            return Crash(str(error))
        if not is_number(value):
            return Crash(
                f"the program returns {value!r:.40}, but must return the optimum or a pair "
                "(optimum, blocks)"
            )
        return int(value) if isinstance(value, Integral) else float(value)

    def is_correct(self, case: Case, answer: Answer) -> bool:
        return are_equal(answer, optimum(case, self.tasks, self.agents))

    def isolated(
        self, job: Job, is_observed: bool = False, advance: Advance = no_progress, seed: int = 0
    ) -> Generator[Any, None, None]:
        timeout = self.timeout and self.timeout * (OBSERVED_SLOWDOWN if is_observed else 1)
        return run_isolated(job, timeout, advance, getattr(self.load, "can_fork", True), seed)

    def inspect(self, question: Callable[[Function], Result]) -> Result:
        """Load the function in a new process, and find out something about it."""
        result: Result
        (result,) = self.isolated(lambda send: send(question(self.load())))
        return result

    def answers(
        self, cases: Callable[[], Iterable[Case]], seed: int = 0
    ) -> Generator[tuple[Case, Answer], None, None]:
        """Run the unchanged program on each case in turn, all in one new process."""

        def job(send: Send) -> None:
            function = self.load()
            for case in cases():
                send((case, self.answer(function, case)))

        done = 0
        try:
            for result in self.isolated(job, seed=seed):
                yield result
                done += 1
        except StoppedError as error:
            yield next(islice(cases(), done, None)), Crash(str(error), was_stopped=True)

    def first_answer(self, case: Case, seed: int = 0) -> Answer:
        ((_, answer),) = self.answers(lambda: [case], seed)
        return answer

    def metered_answer(
        self, case: Case, most_lines: int, is_observed: bool = True
    ) -> tuple[Answer, int]:
        """Run the program, and count the lines of the user's code that it executes."""

        def job(send: Send) -> None:
            function, lines = self.load(), 0

            def on_line(_frame: FrameType, event: str, _: Any) -> Any:
                nonlocal lines
                if event == "line" and (lines := lines + 1) == most_lines:
                    send((TOO_MUCH_WORK, lines))  # the caller then ends this process
                return on_line

            sys.settrace(lambda f, *_: on_line if is_user_file(f.f_code.co_filename) else None)
            send((self.answer(function, case), lines))

        messages = self.isolated(job, is_observed)
        try:
            result: tuple[Answer, int] = next(messages)
        except StoppedError as error:
            return Crash(str(error), was_stopped=True), 0
        finally:
            messages.close()
        return result

    def describe_crash(self, crash: Crash, case: Case) -> str:
        return f"{crash.message}, on {self.describe_input(case)} with {self.agents} agents"

    def describe_input(self, case: Case) -> str:
        given = self.input_from(case)
        more = ", ..." if len(given) > MAX_NUMBERS_SHOWN else ""
        return f"the {self.takes} [{', '.join(map(str, given[:MAX_NUMBERS_SHOWN]))}{more}]"


class LiveFunction:
    """Loads a function that already exists, with empty `functools` caches as in a first call."""

    def __init__(self, function: Function) -> None:
        self._function, objects = function, list(reachable(function))
        self._caches = [each for each in objects if type(each) is CACHED_FUNCTION]
        self.can_fork = all(map(survives_fork, objects))

    def __call__(self) -> Function:
        for cached in self._caches:
            cached.cache_clear()
        return self._function

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_caches": []}  # a new interpreter starts with empty caches
