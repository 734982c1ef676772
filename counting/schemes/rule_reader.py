"""Read a `sizes` function as a linear condition, and compare that with real calls.

The formula, the limit, the displayed recurrence and the proof for every n all use that condition.
"""

from collections.abc import Iterator
from random import Random
from typing import Any

from counting.schemes.conditions import INTEGERS, ONE, TRUE, Condition, joined, tests_in
from counting.schemes.step import RuleAnswers, Step, least_part, starts_from_left, step_name
from counting.schemes.symbolic_sizes import branches_of
from counting.support.errors import NonlinearRuleError
from counting.support.user_code import describe_error

SMALL_TASKS, LARGE_SAMPLES = 14, 100


def rule_of(step: Step) -> Condition:
    """Return the condition of a step's `sizes` rule, or raise an error if it is not linear."""
    rule = step.sizes.rule if isinstance(step.sizes, RuleAnswers) else step.sizes
    if rule is None:
        return TRUE
    condition = branches_of(rule)
    for sizes in _samples(condition):
        try:
            is_allowed = bool(rule(*sizes))
        except Exception as error:
            raise NonlinearRuleError(f"fails with {describe_error(error)} at {sizes}") from error
        if is_allowed != INTEGERS.holds(condition, *sizes):
            raise NonlinearRuleError(f"treats the numbers {sizes} unlike symbols")
    return condition


def rules_of(name: str, steps: tuple[Step, ...], wanted: str) -> list[Condition]:
    """Read the rule of each step. `wanted` says what a scheme lacks if one is not linear."""
    rules = []
    for number, step in enumerate(steps, 1):
        try:
            rules.append(rule_of(step))
        except NonlinearRuleError as error:
            raise NonlinearRuleError(
                f"scheme {name!r} has no {wanted}, because the sizes rule of "
                f"{step_name(number, step)} {error}; count and check still work at each size"
            ) from error
    return rules


def tried_splits(step: Step, rule: Condition) -> Condition:
    """Return the condition under which a step with this rule computes a max."""

    def fields_allow(a: Any, b: Any, _n: Any) -> Any:
        is_in_range = least_part(step) <= a <= step.share * (a + b)
        return is_in_range and a + b >= step.min_size and b >= starts_from_left(step)

    return joined(True, branches_of(fields_allow), rule)


def _samples(condition: Condition) -> Iterator[tuple[int, int, int]]:
    """Yield all small sizes, and large ones: at random, near the centre and near the constants."""
    for n in range(1, SMALL_TASKS + 1):
        yield from ((a, b, n) for a in range(n + 1) for b in range(n - a + 1))
    rng = Random(0)
    constants = sorted({abs(dict(test.form).get(ONE, 0)) for test in tests_in(condition)})
    for _ in range(LARGE_SAMPLES):
        scale = 10 ** rng.randint(2, 15)
        for around in [rng.randrange(scale) for _ in "abc"], [scale] * 3, [*constants, scale]:
            a, b, c = (max(rng.choice(around) + rng.randint(-1, 1), 0) for _ in "abc")
            yield a, b, max(a + b + c, 1)
