"""Validate a scheme's steps for one size. Each step may read only what earlier steps computed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from counting.schemes.step import Plan, PlannedStep, Step, layer_skips
from counting.support.digits import readable
from counting.support.errors import (
    InputError,
    InvalidTypeError,
    InvalidValueError,
    LimitExceededError,
    UndefinedSchemeError,
    UserCodeError,
)
from counting.support.limits import MAX_RULE_WORK
from counting.support.progress import tracked
from counting.support.user_code import describe_error, place_of

Steps = Callable[[int], Iterable[Step]]


def planned_steps(
    name: str, steps_for: Steps, agents: int, tasks: int | None = None, lazily: bool = False
) -> Plan:
    """Return the validated steps. Without `tasks`, validate for large sets and call no rule.

    If `lazily` is true, do the same, and let each rule answer later for the sizes that are needed.
    """
    if agents == 1:
        return ()
    subject = f"scheme {name!r} with {agents} agents"
    try:
        given = listed_steps(steps_for, agents)
    except Exception as error:
        raise _as_input_error(error, subject, "its steps fail") from error
    steps = plain = [
        PlannedStep(**vars(step), number=number, is_final=step.layer == agents)
        for number, step in enumerate(given, 1)
    ]
    if tasks:
        steps = [_with_answers(step, tasks, subject) if step.sizes else step for step in plain]
        if not lazily:
            _ask_rules(steps, tasks, subject)
    if fault := next(_faults(plain, agents, None) if lazily else _faults(steps, agents, tasks), ""):
        raise UndefinedSchemeError(f"{subject}: {fault}")
    return tuple(steps)


def listed_steps(steps_for: Steps, agents: int) -> list[Step]:
    given = steps_for(agents)
    steps = list(given) if isinstance(given, Iterable) else []
    if not steps:
        raise InvalidValueError("steps must return a list of one or more Steps")
    for number, step in enumerate(steps, 1):
        if not isinstance(step, Step):
            raise InvalidTypeError(f"step {number} is {step!r}, not a Step")
    return steps


def _as_input_error(error: Exception, subject: str, what_fails: str) -> InvalidValueError:
    """Convert an error in a user's scheme. ValueError declines a size, and others are crashes."""
    kind = UndefinedSchemeError if isinstance(error, ValueError) else UserCodeError
    cause = error if isinstance(error, InputError) else f"{what_fails} with {describe_error(error)}"
    return kind(f"{place_of(error)}{subject}: {cause}")


def _with_answers(step: PlannedStep, tasks: int, subject: str) -> PlannedStep:
    rule: Any = step.sizes

    def answers(size: int) -> bytes:
        flags = bytearray()
        for a in step.unruled_sizes(size):
            try:
                flags.append(bool(rule(a, size - a, tasks)))
            except Exception as error:
                what = f"{step} has a sizes rule that fails on (a, b, n) = {a, size - a, tasks}"
                raise _as_input_error(error, subject, what) from error
        return bytes(flags)

    return replace(step, answers=cache(answers))


def _ask_rules(steps: Plan, tasks: int, subject: str) -> None:
    """Call each rule at every size, so that an error in it comes before any work."""
    ruled = [step for step in steps if step.answers]
    if len(ruled) * tasks**2 > MAX_RULE_WORK:
        raise LimitExceededError(
            f"{subject}: {readable(tasks)} tasks are past the limit for sizes rules, "
            "steps with a rule * tasks^2 <= 10^8"
        )
    for step in ruled:
        for size in tracked(f"rule of step {step.number}", step.set_sizes(tasks)):
            step.answers(size)  # type: ignore[misc]


def _faults(steps: Plan, agents: int, tasks: int | None) -> Iterator[str]:
    written = {1: 0}  # layer -> how many of the first tasks its sets lack
    skips, read = layer_skips(steps), set[int]()
    writing = defaultdict(list)
    for step in steps:
        writing[step.layer].append(step)
    for step in steps:
        fault = (
            _read_fault(step, written, _copies(step, tasks))
            or _write_fault(step, read, step is steps[-1], agents)
            or _cover_fault(step, writing[step.layer], agents)
        )
        if fault:
            yield f"{step} {fault}"
        written[step.layer] = skips.get(step.layer, 0)
        read |= {step.left, step.right}


def _copies(step: PlannedStep, tasks: int | None) -> bool:
    """Check whether the step copies layer `right` unchanged for some non-empty set."""
    if step.is_final:
        return step.starts_from_right(tasks or step.first_split_size())
    # Without a rule, if the smallest set has a split then every larger one has.
    sizes = step.set_sizes(tasks) if step.answers and tasks else [1]
    return any(step.starts_from_right(size) for size in sizes if size)


def _read_fault(step: PlannedStep, written: dict[int, int], copies: bool) -> str | None:
    left_lacks = right_lacks = step.skipped
    # K1 contains the lowest task, so K2 lacks one more task than K does.
    if step.anchored and not copies:
        right_lacks += 1
    for layer, lacks in (step.left, left_lacks), (step.right, right_lacks):
        if layer not in written:
            return f"reads layer {layer}, which no earlier step computes"
        if written[layer] > lacks:
            return (
                f"reads layer {layer} on sets that hold task {lacks}, which no earlier step "
                f"computes: that layer has skip={written[layer]}"
            )
    return None


def _write_fault(step: PlannedStep, read: set[int], last: bool, agents: int) -> str | None:
    if last and step.layer != agents:
        return f"is the last, so it must be for all {agents} agents, not {step.layer}"
    if step.layer == agents and step.skipped:
        setting = f"skip={step.skip}" if step.skip else f"first={step.first}"
        return f"writes the last layer, which has all tasks, so it cannot have {setting}"
    if step.layer in read:
        return f"writes layer {step.layer}, which an earlier step already reads"
    return None


def _cover_fault(step: PlannedStep, same_layer: Plan, agents: int) -> str | None:
    """Describe the fault if a layer does not hold exactly the sets without some leading tasks."""
    skip = next((other.skip for other in same_layer if other.first is None), None)
    if step.first is None:
        if step.skip != skip:
            return f"has skip={step.skip}, but layer {step.layer} has skip={skip}"
    elif step.layer != agents:
        after = step.first + 1
        if skip is None or (skip > after and all(other.first != after for other in same_layer)):
            return (
                f"has first={step.first}, so layer {step.layer} also needs the sets that start "
                f"later: add a step with skip={after}"
            )
    return None
