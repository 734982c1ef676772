"""Try to refute a program, proved or not, by running it unchanged on plain numbers."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from typing import Any

from counting.costs.durations import duration_costs
from counting.solver.solve import solve
from counting.support.errors import UserCodeError
from counting.support.progress import progress
from counting.tracing.input_families import Family
from counting.tracing.program import Crash, Program, WrongAnswer

TOLERANCE = 1e-6  # a program that bisects in floating point only comes close
REPEATS, REPEATS_IF_RANDOM = 2, 8  # new processes in which a wrong answer must appear again
VARIES = "wrong in some runs"
SCALED_TIMEOUT = 5  # some correct programs take time in proportion to the durations


class Refuter:
    """Runs families of inputs.

    A family runs in one process, which is fast and also reveals state that is kept between calls.
    A wrong answer counts as a counterexample only if it appears again in new processes.
    """

    def __init__(self, program: Program, is_random: bool) -> None:
        self._program, self.is_random = program, is_random
        self._shares_process = True
        self.doubts: dict[str, str] = {}  # by kind: what went wrong without being a counterexample

    def run(self, inputs: Family, seconds: float) -> tuple[int, WrongAnswer | None]:
        """Return the number of inputs passed within the time, and the first wrong answer."""
        program, passed, total = self._program, 0, len(inputs.members)
        if is_scaled := inputs.kind == "scaled":
            program = replace(program, timeout=min(program.timeout or math.inf, SCALED_TIMEOUT))
        start = time.monotonic()
        with progress("running instances", total) as advance:
            for done, (given, answer) in enumerate(self._answers(program, inputs.members), 1):
                if isinstance(answer, Crash):
                    self._on_crash(answer, given, is_scaled)
                    break
                if answer is not None and not is_correct(program, given, answer):
                    return passed, with_optimum(program, given, answer)
                passed += answer is not None
                advance(1)
                elapsed = time.monotonic() - start
                cannot_finish = elapsed > seconds / 10 and elapsed * total > 2 * seconds * done
                if elapsed > seconds or cannot_finish:
                    break
        return passed, None

    def _on_crash(self, crash: Crash, given: list[int], is_scaled: bool) -> None:
        description = self._program.describe_crash(crash, given)
        if not is_scaled:
            raise UserCodeError(description)
        if not crash.was_stopped:
            self.doubts["fails on large numbers"] = f"It fails on large numbers: {description}."

    def _answers(
        self, program: Program, inputs: Sequence[list[int]]
    ) -> Iterator[tuple[list[int], Any]]:
        """Yield each input with the answer of a first call, or None if that answer varies."""
        done = 0
        while done < len(inputs):
            batch = inputs[done:] if self._shares_process else inputs[done : done + 1]
            with closing(program.answers(batch)) as answers:
                for at, (given, answer) in enumerate(zip(batch, answers, strict=False)):
                    done += 1
                    if not is_correct(program, given, answer):
                        yield given, self._confirmed(program, given, answer, is_first_call=not at)
                        break
                    yield given, answer

    def _confirmed(
        self, program: Program, given: list[int], wrong: Any, is_first_call: bool
    ) -> Any:
        if isinstance(wrong, Crash) and wrong.was_stopped:
            return wrong
        repeats = 0
        while repeats < (REPEATS_IF_RANDOM if self.is_random else REPEATS):
            (again,) = program.answers([given])
            if is_correct(program, given, again):
                break
            repeats += 1
        else:
            return again
        what = f"failed ({wrong.message})" if isinstance(wrong, Crash) else f"returned {wrong}"
        where = program.describe_input(given)
        if is_first_call or repeats or self.is_random:
            self.doubts.setdefault(
                VARIES,
                f"Its answer varies between runs. On {where}, one run {what}, and another "
                f"returned the optimum, {again}.",
            )
            return None
        self._shares_process = False
        self.doubts["wrong on a second call"] = (
            f"A second call gives a different answer. On {where}, a first call returns {again}, "
            f"but after calls on other inputs it {what}. Reset any memo or table in each call."
        )
        return again


def with_optimum(program: Program, given: list[int], answer: Any) -> WrongAnswer:
    """Pair a wrong answer with the optimum and an optimal partition."""
    optimal = solve(given if program.takes == "costs" else duration_costs(given), program.agents)
    return WrongAnswer(given, answer, optimal.value, optimal.blocks)


def is_correct(program: Program, given: list[int], answer: Any) -> bool:
    if isinstance(answer, Crash):
        return False
    if program.takes == "durations":
        optimum = _makespan(tuple(sorted(given)), program.agents)
    else:
        optimum = _optimum(tuple(given), program.agents)
    if isinstance(answer, int):
        return answer == optimum
    return math.isclose(answer, optimum, rel_tol=TOLERANCE)


@lru_cache(maxsize=1024)
def _makespan(durations: tuple[int, ...], agents: int) -> int:
    return int(solve(duration_costs(durations), agents).value)


@lru_cache(maxsize=1024)
def _optimum(costs: tuple[int, ...], agents: int) -> int:
    return int(solve(costs, agents).value)
