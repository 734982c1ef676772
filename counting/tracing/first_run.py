"""A first run on plain numbers, which also looks for randomness and for numeric constants."""

import gc
import pickle
import random
import sys
from collections.abc import Callable, Iterator
from functools import partial
from inspect import unwrap
from traceback import walk_stack
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from counting.support.user_code import is_user_file
from counting.tracing.isolation import Send, StoppedError, run_isolated
from counting.tracing.patching import replace_everywhere
from counting.tracing.program import Crash, Function, Program


class FirstRun(NamedTuple):
    answer: int | float | Crash
    is_random: bool = False
    constants: frozenset[float] = frozenset()


def first_run(program: Program, given: list[int]) -> FirstRun:
    try:
        (run,) = run_isolated(partial(_run_here, program, given), program.timeout)
    except StoppedError as error:
        return FirstRun(Crash(str(error), was_stopped=True))
    result: FirstRun = run
    return result


def _run_here(program: Program, given: list[int], send: Send) -> None:
    function = program.load()
    constants = frozenset(_constants(function))
    has_drawn = _watch_random_generators()
    send(FirstRun(program.answer(function, given), has_drawn(), constants))


def _watch_random_generators() -> Callable[[], bool]:
    """Return a test of whether a generator of `random` or numpy has been used or created since."""
    created: list[object] = []

    def noting(create: Callable[..., Any]) -> Callable[..., Any]:
        def noted(*given: Any, **options: Any) -> Any:
            files = (frame.f_code.co_filename for frame, _ in walk_stack(sys._getframe(1)))
            # Libraries create generators too, for example to name temporary files.
            if is_user_file(next(file for file in files if file != random.__file__)):
                created.append(create)
            return create(*given, **options)

        return noted

    kinds: tuple[type, ...] = (random.Random,)
    random.Random.seed = noting(random.Random.seed)  # type: ignore[method-assign]
    if numpy := sys.modules.get("numpy"):
        kinds += (numpy.random.BitGenerator,)
        replace_everywhere([(numpy.random.default_rng, noting)])
    # A SystemRandom has no state. It makes the two recordings differ instead.
    generators = [
        each
        for each in gc.get_objects()
        if issubclass(type(each), kinds) and not isinstance(each, random.SystemRandom)
    ]

    def states() -> bytes:
        return pickle.dumps([getattr(g, "state", None) or g.getstate() for g in generators])

    before = states()
    return lambda: bool(created) or states() != before


def _constants(function: Function) -> Iterator[float]:
    """Yield the numbers that are written in the function, and in the others of its module."""
    function = unwrap(getattr(function, "__func__", function))
    pending = [function, *getattr(function, "__globals__", {}).values()]
    while pending:
        value = pending.pop()
        if isinstance(value, int | float):
            yield value
        elif isinstance(value, CodeType):
            pending += value.co_consts
        elif isinstance(value, FunctionType) and value.__module__ == function.__module__:
            pending += [value.__code__, *(value.__defaults__ or ())]
