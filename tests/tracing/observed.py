"""Observe a program in the test's own process, which is much faster than a call of `trace`."""

import inspect

from counting.tracing import recording, verdict
from counting.tracing.program import LiveFunction, Program, Signature


def as_program(function, tasks, agents, takes="cost"):
    signature = Signature((takes, "agents"))
    return Program(LiveFunction(function), "program", tasks, agents, signature, None)


def recorded(function, *size):
    return recording.record(as_program(function, *size), send=lambda _: None)


def proved(function, *size):
    """Return whether the program's circuit is correct for all costs, and for monotone costs."""
    run = recorded(function, *size)
    assert not run.lost
    program, proof = as_program(function, *size), run.details[0]
    return tuple(verdict._suspects(program, proof, monotone) == [] for monotone in (False, True))


def counted(function, durations, agents, takes="cost"):
    program = as_program(function, len(durations), agents, takes)
    return recording.run_on_numbers(program, None, program.input_from(durations), counts=True)


def words(found):
    return " ".join(str(found).split())


def line_of(function, text):
    lines, first = inspect.getsourcelines(function)
    return first + next(at for at, line in enumerate(lines) if text in line)
