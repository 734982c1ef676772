"""Run a program on symbolic costs, and record its mins and maxes as a circuit."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from counting.support.errors import UserCodeError
from counting.support.progress import progress
from counting.tracing.circuit import RedundantOperations
from counting.tracing.isolation import Progress, Send, StoppedError, run_isolated
from counting.tracing.patching import keep_through_float, replace_everywhere
from counting.tracing.program import Program, user_caches
from counting.tracing.proof import CircuitProof
from counting.tracing.symbolic_values import Recorder, RecordingStopped, SymbolicCost
from counting.tracing.tally import Line, Tally


class Recording(NamedTuple):
    by_line: dict[Line, int]
    redundant: RedundantOperations
    proof: CircuitProof | None  # None if the circuit is too large to decide
    ceiling: Any
    assumes_positive: bool


def record(program: Program) -> Recording | str:
    """Return the recording, or else the reason why there is none."""
    first = _record_once(program)
    if isinstance(first, Recording) and first.proof and _record_once(program) != first:
        return "two recordings of it differ"
    return first


def _record_once(program: Program) -> Recording | str:
    job = functools.partial(_record_here, program)
    with progress("counting", program.textbook_operations) as advance:
        try:
            (recording,) = run_isolated(job, program.instrumented_timeout, advance)
        except StoppedError as error:
            return f"its run on symbolic costs did not finish ({error})"
    result: Recording | str = recording
    return result


def _record_here(program: Program, send: Send) -> None:
    loaded, recorder = [program.load()], Recorder(program.tasks, program.takes)
    tally = Tally(SymbolicCost, recorder.pick, lambda amount: send(Progress(amount)))
    replace_everywhere(
        [
            *((builtin, tally.replacement_for) for builtin in (min, max)),
            *((cached, _with_symbolic_keys) for cached in user_caches()),
            (functools.lru_cache, _caching_with_symbolic_keys),
        ]
    )
    keep_through_float(SymbolicCost, lambda cost: cost)
    try:
        answer = recorder.node_of_answer(program.call(loaded[0], recorder.inputs()))
    except RecordingStopped:
        pass
    except UserCodeError as error:  # it has run on plain numbers without an error
        recorder.obstacle = recorder.obstacle or f"it needs plain numbers ({error})"
    if recorder.obstacle:
        return send(recorder.obstacle)

    circuit = recorder.circuit
    gates = circuit.gates_behind(answer) if circuit.is_complete else {}
    proof = CircuitProof(gates, answer, program.tasks, program.agents)
    send(
        Recording(
            dict(tally.by_line),
            circuit.redundant_operations(tally.by_line.total(), gates),
            proof if circuit.is_complete and proof.is_within_limits() else None,
            recorder.ceiling,
            recorder.assumes_positive,
        )
    )


def _caching_with_symbolic_keys(lru_cache: Any) -> Callable[..., Any]:
    """Make the replacement for `lru_cache`, for caches that the program creates as it runs."""

    def decorator(maxsize: Any = 128, typed: bool = False) -> Any:
        if callable(maxsize):  # it was used without parentheses
            return decorator()(maxsize)
        return lambda function: _with_symbolic_keys(lru_cache(maxsize, typed)(function))

    return decorator


def _with_symbolic_keys(cached: Any) -> Callable[..., Any]:
    """Make an empty cache like the user's, which accepts symbolic costs as arguments."""

    def compute(call: _Call) -> Any:
        return function(*call.arguments, **call.options)

    function, size = cached.__wrapped__, cached.cache_parameters()["maxsize"]
    inner = _ORIGINAL[0](size)(compute)

    @functools.wraps(function)
    def outer(*arguments: Any, **options: Any) -> Any:
        call = _Call(_key((*arguments, *options.items())))
        call.arguments, call.options = arguments, options
        return inner(call)

    vars(outer).update(cache_clear=inner.cache_clear, cache_info=inner.cache_info)
    return outer


_ORIGINAL = (functools.lru_cache,)  # in a tuple, which `replace_everywhere` does not change


class _Call(tuple[Any, ...]):
    """A cache key that carries the arguments of its call."""

    arguments: tuple[Any, ...]
    options: dict[str, Any]


def _key(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_key, value))
    return value.cache_key() if isinstance(value, SymbolicCost) else value
