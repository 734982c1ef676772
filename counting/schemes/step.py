"""A step of a scheme: one recurrence and the splits that it tries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from math import ceil
from numbers import Rational
from typing import Literal

from counting.support.arguments import whole_number
from counting.support.errors import InvalidTypeError, InvalidValueError


@dataclass(frozen=True)
class Step:
    """One recurrence, v[left + right](K) = min over splits of max(v[left](K1), v[right](K2)).

    If a set has no split to try and no value to carry over, the step copies layer `right`. Tasks
    are numbered from 0.

    Attributes:
        left: The layer that is applied to K1. Layer 1 is the cost d.
        right: The layer that is applied to K2.
        skip: Compute only the sets that contain none of the first `skip` tasks.
        min_size: Try no split of a set with fewer tasks than this.
        share: Try only the splits with `|K1| <= share * |K|`. It is a `Fraction` from 0 to 1.
        anchored: Whether K1 must contain the lowest task of K. K1 is then never empty.
        empty: How a step that is not anchored treats the split with an empty K1. The split costs
            one max ("count"), enters the minimum without a max ("carry"), or is omitted ("drop").
        sizes: A function that further restricts the splits. A max is computed only if `sizes(|K1|,
            |K2|, n)` is true.
        first: Compute only the sets whose lowest task is this one. Use it instead of `skip`.
        whole: How the step treats the split with K1 = K and an empty K2. The split is treated like
            any other ("count"), or enters the minimum without a max ("carry").

    A carried split is taken even where `min_size`, `share` or `sizes` would rule it out.

    Raises:
        ValueError: If a field is out of range, or if both `first` and `skip` are given.
        TypeError: If a field has the wrong type, such as a float for `share`.

    Example:
        >>> from fractions import Fraction
        >>> from counting import Step
        >>> Step(1, 2, share=Fraction(1, 3)).layer
        3
    """

    left: int
    right: int
    skip: int = 0
    min_size: int = 0
    share: Fraction = Fraction(1)
    anchored: bool = False
    empty: Literal["count", "carry", "drop"] = "count"
    sizes: Callable[[int, int, int], object] | None = None
    first: int | None = None
    whole: Literal["count", "carry"] = "count"

    def __post_init__(self) -> None:
        for name, least in ("left", 1), ("right", 1), ("skip", 0), ("min_size", 0):
            object.__setattr__(
                self, name, whole_number(f"a step's {name}", getattr(self, name), least)
            )
        if not isinstance(self.share, Rational):
            raise InvalidTypeError(
                f"a step's share must be exact, as Fraction(1, 3), not {self.share!r}"
            )
        share = Fraction(int(self.share.numerator), int(self.share.denominator))
        object.__setattr__(self, "share", share)
        if not 0 <= share <= 1:
            raise InvalidValueError(f"a step's share must be from 0 to 1, not {share}")
        if self.anchored not in (True, False):
            raise InvalidTypeError(
                f"a step's anchored must be True or False, not {self.anchored!r}"
            )
        object.__setattr__(self, "anchored", bool(self.anchored))
        if self.empty not in ("count", "carry", "drop"):
            raise InvalidValueError(
                f"a step's empty must be count, carry or drop, not {self.empty!r}"
            )
        if self.sizes is not None and not callable(self.sizes):
            raise InvalidTypeError(
                f"a step's sizes must be a function of (a, b, n), not {self.sizes!r}"
            )
        if self.first is not None:
            object.__setattr__(self, "first", whole_number("a step's first", self.first, 0))
            if self.skip:
                raise InvalidValueError("a step cannot have both first and skip: give only one")
        if self.whole not in ("count", "carry"):
            raise InvalidValueError(f"a step's whole must be count or carry, not {self.whole!r}")

    @property
    def layer(self) -> int:
        """The number of the layer that the step writes."""
        return self.left + self.right


@dataclass(frozen=True)
class RuleAnswers:
    """The answers of a step's `sizes` rule for one n. They are cached so that all users agree."""

    rule: Callable[[int, int, int], object]
    by_size: dict[int, bytes]  # for each |K|, a flag for each |K1| in `unruled_sizes`

    def __call__(self, a: int, b: int, n: int) -> object:
        return self.rule(a, b, n)


def part_sizes(step: Step, size: int) -> Sequence[int]:
    """Return the sizes of K1 for which a planned step computes a max, when |K| = size."""
    if isinstance(step.sizes, RuleAnswers):
        return list(compress(unruled_sizes(step, size), step.sizes.by_size[size]))
    return unruled_sizes(step, size)


def unruled_sizes(step: Step, size: int) -> range:
    """Return the sizes of K1 that the fields other than `sizes` allow."""
    if size < step.min_size:
        return range(0)
    most = size * step.share.numerator // step.share.denominator
    if starts_from_left(step):
        most = min(most, size - 1)
    return range(least_part(step), most + 1)


def least_part(step: Step) -> int:
    return 1 if step.anchored or step.empty != "count" else 0


def starts_from_left(step: Step) -> bool:
    """Check whether layer `left` on the whole set enters the result without a max."""
    return step.whole == "carry"


def carries_empty(step: Step) -> bool:
    return step.empty == "carry" and not step.anchored


def starts_from_right(step: Step, size: int) -> bool:
    """Check whether layer `right` on a set of this size enters the result without a max."""
    return carries_empty(step) or not (starts_from_left(step) or part_sizes(step, size))


def skipped(step: Step) -> int:
    """Count the leading tasks that none of the step's sets contains."""
    return step.skip if step.first is None else step.first


def layer_parts(step: Step) -> list[tuple[int, int]]:
    """Describe the step's sets as a signed sum of (sign, skip): all sets without `skip` tasks."""
    if step.first is None:
        return [(1, step.skip)]
    # The sets whose lowest task is t are those without the tasks before t, minus those without t.
    return [(1, step.first), (-1, step.first + 1)]


def computes(step: Step, lowest: int) -> bool:
    """Check whether the step runs on the sets with this lowest task."""
    return lowest >= step.skip if step.first is None else lowest == step.first


def set_sizes(step: Step, tasks: int, final: bool) -> range:
    """Return the sizes of the sets that the step runs on."""
    if final:
        return range(tasks, tasks + 1)
    return range(0 if step.first is None else 1, max(tasks - skipped(step), 0) + 1)


def first_split_size(step: Step) -> int:
    """Return the smallest |K| for which the step's share and min_size allow a non-empty K1."""
    return max(step.min_size, ceil(1 / step.share) if step.share else 1)


def is_final(step: Step, steps: Sequence[Step]) -> bool:
    """Check whether the step writes the last layer, in which case it runs only on X."""
    return step.layer == steps[-1].layer


def layer_skips(steps: Sequence[Step]) -> dict[int, int]:
    """Map each intermediate layer to the number of leading tasks that its sets lack."""
    skips: dict[int, int] = {}
    for step in steps:
        if not is_final(step, steps):
            skips[step.layer] = min(skipped(step), skips.get(step.layer, skipped(step)))
    return skips


def step_name(number: int, step: Step) -> str:
    return f"step {number} (left={step.left}, right={step.right})"
