"""Try to refute a program, proved or not, by running it unchanged on plain numbers."""

from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice

from counting.support.errors import InternalError, UserCodeError
from counting.support.progress import progress
from counting.tracing.child import Send
from counting.tracing.input_families import Family
from counting.tracing.isolation import StoppedError
from counting.tracing.optimum import are_equal, table_of
from counting.tracing.program import Answer, Case, Crash, Program, WrongAnswer

REPEATS, REPEATS_IF_RANDOM = 2, 8  # new processes in which a wrong answer must appear again
MAX_PROCESSES = 30  # for each family, if every input needs a process of its own
VARIES = "wrong in some runs"


class Refuter:
    """Runs families of inputs.

    A family runs in one process, which is fast and also reveals state that is kept between calls.
    A wrong answer counts as a counterexample only if it appears again in new processes.
    """

    def __init__(self, program: Program, is_random: bool) -> None:
        self._program, self.is_random = program, is_random
        self._shares_process = True
        self.doubts: dict[str, str] = {}  # by kind: what went wrong without being a counterexample

    def run(self, inputs: Family) -> tuple[int, WrongAnswer | None]:
        """Return the number of inputs that passed, and the first wrong answer."""
        program, passed = self._program, 0
        with progress("running instances", inputs.number) as advance:
            for case, answer in self._answers(inputs):
                if answer is None:
                    passed += 1
                    advance(1)
                elif isinstance(answer, Crash):
                    self._on_crash(answer, case, inputs.is_scaled)
                    break
                else:
                    if not inputs.is_minimal:
                        case, answer = self._shrunk(case, answer, inputs.number)
                    return passed, _with_optimum(program, case, answer)
        return passed, None

    def _on_crash(self, crash: Crash, case: Case, is_scaled: bool) -> None:
        description = self._program.describe_crash(crash, case)
        if not is_scaled:
            raise UserCodeError(description)
        kind = "cut short on large numbers" if crash.was_stopped else "fails on large numbers"
        self.doubts[kind] = f"A test on large numbers did not finish: {description}."

    def _answers(self, inputs: Family) -> Iterator[tuple[Case, Answer | None]]:
        """Yield each case, with the answer of a first call if that is wrong."""
        program, done = self._program, 0
        while done < (inputs.number if self._shares_process else min(inputs.number, MAX_PROCESSES)):
            part = done, inputs.number if self._shares_process else done + 1
            with closing(program.answers(lambda p=part: islice(inputs.cases(), *p))) as answers:  # type: ignore[misc]
                for at, (case, answer) in enumerate(answers):
                    done += 1
                    if program.is_correct(case, answer):
                        yield case, None
                        continue
                    confirmed = self._confirmed(case, answer, is_first_call=not at)
                    if confirmed is None and VARIES in self.doubts:
                        return
                    yield case, confirmed
                    break

    def _confirmed(self, case: Case, wrong: Answer, is_first_call: bool) -> Answer | None:
        """Return the wrong answer if new processes repeat it, and otherwise note a doubt."""
        program = self._program
        if isinstance(wrong, Crash) and wrong.was_stopped:
            return wrong
        for repeats in range(REPEATS_IF_RANDOM if self.is_random else REPEATS):
            if program.is_correct(case, again := program.first_answer(case, seed=repeats + 1)):
                break
        else:
            return again
        what = f"failed ({wrong.message})" if isinstance(wrong, Crash) else f"returned {wrong}"
        where = program.describe_input(case)
        if is_first_call or repeats or self.is_random:
            self.doubts.setdefault(
                VARIES,
                f"Its answer varies between runs. On {where}, one run {what}, and another "
                f"returned the optimum, {again}.",
            )
        else:
            self._shares_process = False
            self.doubts["wrong on a second call"] = (
                f"A second call gives a different answer. On {where}, a first call returns "
                f"{again}, but after calls on other inputs it {what}. Reset any memo or table in "
                "each call."
            )
        return None

    def _shrunk(self, case: Case, answer: Answer, attempts: int) -> tuple[Case, Answer]:
        """Make the numbers of a counterexample smaller, for as long as it remains one."""
        program, smallest = self._program, case
        if self.is_random or max(case) <= 2:  # a planted table would not stay monotone
            return case, answer

        def is_wrong(case: Case, answer: Answer) -> bool:
            return not (isinstance(answer, Crash) or program.is_correct(case, answer))

        def job(send: Send) -> None:
            function, best = program.load(), case
            smaller = _smaller(best)
            for _ in range(attempts):
                if (attempt := next(smaller, None)) is None:
                    break
                if is_wrong(attempt, program.answer(function, attempt)):
                    best, smaller = attempt, _smaller(attempt)
                send(best)

        with suppress(StoppedError):  # the verdict is known, and any counterexample shows it
            for smallest in program.isolated(job):  # noqa: B007
                pass
        again = program.first_answer(smallest)
        return (smallest, again) if is_wrong(smallest, again) else (case, answer)


def _smaller(case: Case) -> Iterator[Case]:
    """Yield cases with smaller numbers, the boldest first. A zero stays, and none is added."""
    for parts in 2, 3, 4, 6, 10:
        if (scaled := [value - value // parts for value in case]) != case:
            yield scaled
    if min(case) > 1:
        yield [value - 1 for value in case]
    for shift in range(max(case).bit_length()):
        for at, value in enumerate(case):
            if (step := (value - 1) >> shift) > 0:
                yield [*case[:at], value - step, *case[at + 1 :]]


def _with_optimum(program: Program, case: Case, answer: Answer) -> WrongAnswer:
    """Pair a wrong answer with an optimal partition, which the solver finds independently."""
    from counting.solver.solve import solve

    optimal = solve(table_of(case, program.tasks), program.agents)
    if are_equal(answer, optimal.value):
        raise InternalError(f"two computations of the optimum differ on {case}")
    return WrongAnswer(program.input_from(case), answer, optimal.value, optimal.blocks)
