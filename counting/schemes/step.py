"""One recurrence, and which splits it tries."""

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
    """One recurrence: v[left + right](K) = min over splits of max(v[left](K1), v[right](K2)).

    A set with no split to try, paid or carried, copies layer `right`. Tasks count from 0.

    Attributes:
        left: The layer read on K1. Layer 1 is the cost d.
        right: The layer read on K2.
        skip: Compute only sets without the first `skip` tasks.
        min_size: Smaller sets try no split.
        share: Try only `|K1| <= share * |K|`. A `Fraction` from 0 to 1.
        anchored: K1 holds the lowest task of K, so it is never empty.
        empty: What becomes of the split with empty K1 when the step is not anchored. It
            costs a max ("count"), enters the minimum for free ("carry") or is left out ("drop").
        sizes: Spend a max only where `sizes(|K1|, |K2|, n)` is true, on top of the other fields.
        first: Compute only the sets whose lowest task is this one. It takes the place of `skip`.
        whole: What becomes of the split in which K1 is the whole set, so that K2 is empty. It is
            a split like any other ("count"), or enters the minimum for free ("carry").

    A carried split is taken even where `min_size`, `share` or `sizes` would rule it out.

    Example:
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
                raise InvalidValueError("a step's first takes the place of its skip: give only one")
        if self.whole not in ("count", "carry"):
            raise InvalidValueError(f"a step's whole must be count or carry, not {self.whole!r}")

    @property
    def layer(self) -> int:
        """The layer that the step writes."""
        return self.left + self.right


@dataclass(frozen=True)
class Answers:
    """A step's `sizes` rule at one n. It is asked once, so every reader sees the same answers."""

    rule: Callable[[int, int, int], object]
    by_size: dict[int, bytes]  # for each |K|, a flag for each |K1| in `unruled_sizes`

    def __call__(self, a: int, b: int, n: int) -> object:
        return self.rule(a, b, n)


def part_sizes(step: Step, size: int) -> Sequence[int]:
    """The sizes of K1 on which a planned step spends a max, when |K| = size."""
    if isinstance(step.sizes, Answers):
        return list(compress(unruled_sizes(step, size), step.sizes.by_size[size]))
    return unruled_sizes(step, size)


def unruled_sizes(step: Step, size: int) -> range:
    """Those that the fields other than `sizes` allow."""
    if size < step.min_size:
        return range(0)
    least = 1 if step.anchored or step.empty != "count" else 0
    most = size * step.share.numerator // step.share.denominator
    if starts_from_left(step):
        most = min(most, size - 1)
    return range(least, most + 1)


def starts_from_left(step: Step) -> bool:
    """Whether layer `left` on the whole set enters the result without a max."""
    return step.whole == "carry"


def carries_empty(step: Step) -> bool:
    return step.empty == "carry" and not step.anchored


def starts_from_right(step: Step, size: int) -> bool:
    """Whether layer `right` on a set of this size enters the result without a max."""
    return carries_empty(step) or not (starts_from_left(step) or part_sizes(step, size))


def skipped(step: Step) -> int:
    """How many of the first tasks all of the step's sets lack."""
    return step.skip if step.first is None else step.first


def layer_parts(step: Step) -> list[tuple[int, int]]:
    """Describe the step's sets as a signed sum of (sign, skip): all sets without `skip` tasks."""
    if step.first is None:
        return [(1, step.skip)]
    # The sets that start at a task lack the tasks before it, but do not lack that task too.
    return [(1, step.first), (-1, step.first + 1)]


def computes(step: Step, lowest: int) -> bool:
    """Whether the step runs on the sets with this lowest task."""
    return lowest >= step.skip if step.first is None else lowest == step.first


def set_sizes(step: Step, tasks: int, final: bool) -> range:
    """The sizes of the sets that the step runs on."""
    if final:
        return range(tasks, tasks + 1)
    return range(0 if step.first is None else 1, max(tasks - skipped(step), 0) + 1)


def first_split_size(step: Step) -> int:
    """The least size of set from which a step's share and min_size leave room for a task in K1."""
    return max(step.min_size, ceil(1 / step.share) if step.share else 1)


def is_final(step: Step, steps: Sequence[Step]) -> bool:
    """Whether it writes the last layer, and so runs on X alone."""
    return step.layer == steps[-1].layer


def layer_skips(steps: Sequence[Step]) -> dict[int, int]:
    """The layers between the costs and the last, each with the tasks that its sets lack."""
    skips: dict[int, int] = {}
    for step in steps:
        if not is_final(step, steps):
            skips[step.layer] = min(skipped(step), skips.get(step.layer, skipped(step)))
    return skips


def step_name(number: int, step: Step) -> str:
    return f"step {number} (left={step.left}, right={step.right})"
