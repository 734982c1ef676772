"""Validate a scheme's steps for one size. Each step may read only what earlier steps computed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from counting.schemes.step import (
    RuleAnswers,
    Step,
    first_split_size,
    layer_skips,
    skipped,
    starts_from_left,
    starts_from_right,
    step_name,
    unruled_sizes,
)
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
from counting.support.progress import progress
from counting.support.user_code import describe_error, place_of

Steps = Callable[[int], Iterable[Step]]


def planned_steps(
    name: str, steps_for: Steps, agents: int, tasks: int | None = None
) -> tuple[Step, ...]:
    """Return the validated steps. Without `tasks`, validate for large sets and call no rule."""
    if agents == 1:
        return ()
    subject = f"scheme {name!r} with {agents} agents"
    try:
        steps = listed_steps(steps_for, agents)
    except Exception as error:
        raise _as_input_error(error, subject, "its steps fail") from error
    if tasks:
        _evaluate_rules(steps, agents, tasks, subject)
    if fault := next(_faults(steps, agents, tasks), None):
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
    cause = (
        str(error)
        if isinstance(error, InputError)
        else f"{what_fails} with {describe_error(error)}"
    )
    return kind(f"{place_of(error)}{subject}: {cause}")


def _evaluate_rules(steps: list[Step], agents: int, tasks: int, subject: str) -> None:
    rules = {at: step.sizes for at, step in enumerate(steps) if step.sizes is not None}
    if len(rules) * tasks**2 > MAX_RULE_WORK:
        raise LimitExceededError(
            f"{subject}: {readable(tasks)} tasks are past the limit for sizes rules, "
            "steps with a rule * tasks^2 <= 10^8"
        )
    for at, rule in rules.items():
        step, by_size = steps[at], {}
        sizes = [tasks] if step.layer == agents else range(max(tasks - skipped(step), 0) + 1)
        with progress(f"rule of step {at + 1}", sum(sizes)) as advance:
            for size in sizes:
                by_size[size] = rule_answers(step, at, size, tasks, subject)
                advance(size)
        steps[at] = replace(step, sizes=RuleAnswers(rule, by_size))


def rule_answers(step: Step, at: int, size: int, tasks: int, subject: str) -> bytes:
    """Ask the rule of the step with this index about each split of a set of this size."""
    rule, flags = step.sizes, bytearray()
    assert rule is not None
    for a in unruled_sizes(step, size):
        try:
            flags.append(bool(rule(a, size - a, tasks)))
        except Exception as error:
            what_fails = (
                f"{step_name(at + 1, step)} has a sizes rule that fails on (a, b, n) = "
                f"{a, size - a, tasks}"
            )
            raise _as_input_error(error, subject, what_fails) from error
    return bytes(flags)


def must_split(step: Step, steps: Sequence[Step]) -> bool:
    """Check whether the scheme is undefined if this step finds no split of a non-empty set."""
    return not starts_from_left(step) and layer_skips(steps).get(step.right, 0) > skipped(step)


def _faults(steps: Sequence[Step], agents: int, tasks: int | None) -> Iterator[str]:
    written = {1: 0}  # layer -> how many of the first tasks its sets lack
    skips, read = layer_skips(steps), set[int]()
    writing = defaultdict(list)
    for step in steps:
        writing[step.layer].append(step)
    for number, step in enumerate(steps, 1):
        fault = (
            _read_fault(step, written, _copies(step, step.layer == agents, tasks))
            or _write_fault(step, read, number == len(steps), agents)
            or _cover_fault(step, writing[step.layer], agents)
        )
        if fault:
            yield f"{step_name(number, step)} {fault}"
        written[step.layer] = skips.get(step.layer, 0)
        read |= {step.left, step.right}


def _copies(step: Step, final: bool, tasks: int | None) -> bool:
    """Check whether the step copies layer `right` unchanged for some non-empty set."""
    if final:
        return starts_from_right(step, tasks or first_split_size(step))
    # Without a rule, if the smallest set has a split then every larger one has.
    sizes = step.sizes.by_size if isinstance(step.sizes, RuleAnswers) else [1]
    return any(starts_from_right(step, size) for size in sizes if size)


def _read_fault(step: Step, written: dict[int, int], copies: bool) -> str | None:
    left_lacks = right_lacks = skipped(step)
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


def _write_fault(step: Step, read: set[int], last: bool, agents: int) -> str | None:
    if last and step.layer != agents:
        return f"is the last, so it must be for all {agents} agents, not {step.layer}"
    if step.layer == agents and skipped(step):
        setting = f"skip={step.skip}" if step.skip else f"first={step.first}"
        return f"writes the last layer, which has all tasks, so it cannot have {setting}"
    if step.layer in read:
        return f"writes layer {step.layer}, which an earlier step already reads"
    return None


def _cover_fault(step: Step, same_layer: Sequence[Step], agents: int) -> str | None:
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
