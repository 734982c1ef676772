"""The user's program at one size, and the ways to run it on numbers."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from counting.costs.durations import duration_costs
from counting.solver.solve import solve
from counting.support.errors import UserCodeError
from counting.support.progress import unwatched
from counting.support.user_code import described, place_of
from counting.tracing.borrowing import borrowed
from counting.tracing.tally import Line, Tally

TOLERANCE = 1e-6  # a program that bisects in floats only comes close


class WrongAnswer(NamedTuple):
    given: list[int]
    returned: Any
    optimum: int


@dataclass(frozen=True)
class Program:
    function: Callable[..., Any]
    tasks: int
    agents: int
    takes: str

    def call(self, given: list[Any], replacements: Mapping[str, Any]) -> Any:
        with borrowed(self.function, replacements):
            try:
                return self.function(list(given), self.agents)
            except (Exception, SystemExit) as error:
                raise UserCodeError(f"{place_of(error)}{described(error)}") from error

    def first_wrong_answer(self, inputs: Iterable[list[int]]) -> WrongAnswer | None:
        """Run the unchanged program on plain numbers."""
        for given in inputs:
            returned = self.call(given, {})
            if not isinstance(returned, Real):
                raise UserCodeError(
                    f"the program returns {returned!r:.40}, and must return the optimum alone"
                )
            cost = given if self.takes == "costs" else duration_costs(given)
            optimum = solve(cost, self.agents).value
            if not math.isclose(returned, optimum, rel_tol=TOLERANCE):
                return WrongAnswer(given, returned, optimum)
        return None

    def count_on(self, given: list[int]) -> tuple[Counter[Line], int]:
        """Return its operations on this input, and how often it compares costs by itself."""
        comparisons = 0

        def marking(method: Any) -> Any:
            def operate(a: int, b: Any) -> Any:
                result = method(a, b)
                return Marked(result) if type(result) is int else result

            return operate

        def counting(test: Any) -> Any:
            def compare(a: int, b: Any) -> Any:
                nonlocal comparisons
                comparisons += 1
                return test(int(a), int(b) if isinstance(b, Marked) else b)

            return compare

        class Marked(int):
            """A number in which a cost took part."""

        for name in "add", "radd", "sub", "rsub", "mul", "rmul", "floordiv":
            setattr(Marked, f"__{name}__", marking(getattr(int, f"__{name}__")))
        for name in "lt", "le", "gt", "ge":
            setattr(Marked, f"__{name}__", counting(getattr(operator, name)))

        def pick(is_max: bool, *pair: Any) -> Any:
            best = (max if is_max else min)(int(x) if isinstance(x, Marked) else x for x in pair)
            return Marked(best) if type(best) is int else best

        tally = Tally(Marked, pick, unwatched)
        self.call(list(map(Marked, given)), tally.replacements)
        return tally.by_line, comparisons
