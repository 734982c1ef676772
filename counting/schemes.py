"""A scheme is a list of steps. Counting, formulas, runs and checks all read that list."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral, Rational
from typing import Literal

from counting.arguments import several, whole


@dataclass(frozen=True)
class Step:
    """One recurrence: v[left + right](K) = min over splits of max(v[left](K1), v[right](K2)).

    A set with no split to try copies layer `right`.

    Attributes:
        left: The layer read on K1. Layer 1 is the cost d.
        right: The layer read on K2.
        skip: Compute only sets without the first `skip` tasks.
        min_size: Smaller sets try no split.
        share: Try only |K1| <= share * |K|.
        anchored: K1 holds the lowest task of K, so it is never empty.
        empty: What becomes of the split with empty K1 when the step is not anchored. It
            costs a max ("count"), enters the minimum for free ("carry") or is left out ("drop").
    """

    left: int
    right: int
    skip: int = 0
    min_size: int = 0
    share: Fraction = Fraction(1)
    anchored: bool = False
    empty: Literal["count", "carry", "drop"] = "count"

    def __post_init__(self) -> None:
        for name, least in ("left", 1), ("right", 1), ("skip", 0), ("min_size", 0):
            object.__setattr__(self, name, whole(f"a step's {name}", getattr(self, name), least))
        if not isinstance(self.share, Rational):
            raise TypeError(f"a step's share must be exact, as Fraction(1, 3), not {self.share!r}")
        share = Fraction(int(self.share.numerator), int(self.share.denominator))
        object.__setattr__(self, "share", share)
        if not 0 <= share <= 1:
            raise ValueError(f"a step's share must be from 0 to 1, not {share}")
        if self.anchored not in (True, False):
            raise TypeError(f"a step's anchored must be True or False, not {self.anchored!r}")
        object.__setattr__(self, "anchored", bool(self.anchored))
        if self.empty not in ("count", "carry", "drop"):
            raise ValueError(f"a step's empty must be count, carry or drop, not {self.empty!r}")

    @property
    def layer(self) -> int:
        """The layer that the step writes."""
        return self.left + self.right


def part_sizes(step: Step, size: int) -> range:
    """The sizes of K1 on which `step` spends a max, when |K| = size."""
    if size < step.min_size:
        return range(0)
    least = 1 if step.anchored or step.empty != "count" else 0
    return range(least, size * step.share.numerator // step.share.denominator + 1)


def starts_from_right(step: Step, size: int) -> bool:
    """Whether layer `right` on a set of this size enters the result without a max."""
    return not part_sizes(step, size) or (step.empty == "carry" and not step.anchored)


@dataclass(frozen=True)
class Scheme:
    """A named function from the number of agents to steps. The last step runs on X alone.

    One agent needs no step, so `steps` is only called with two or more.
    """

    name: str
    steps: Callable[[int], Sequence[Step]] = field(repr=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise TypeError(f"a scheme's name must be some text, not {self.name!r}")
        if not callable(self.steps):
            raise TypeError("a scheme's steps must be a function from agents to a list of Steps")

    @staticmethod
    def named(name: "str | int") -> "Scheme":
        """The built-in scheme with this name, or with this number in the paper."""
        return resolve(name)

    def _repr_markdown_(self) -> str:
        from counting.recurrences import as_markdown

        return as_markdown(self)


SchemeLike = Scheme | str | int


def _classical(agents: int) -> list[Step]:
    return [Step(1, j - 1) for j in range(2, agents + 1)]


def _skip_small(agents: int) -> list[Step]:
    return [Step(1, j - 1, min_size=j) for j in range(2, agents + 1)]


def _small_block(agents: int, empty: Literal["count", "carry"] = "count") -> list[Step]:
    return [
        Step(1, j - 1, min_size=j, share=Fraction(1, j), empty=empty) for j in range(2, agents + 1)
    ]


def _meet_in_middle(agents: int, empty: Literal["count", "carry"] = "count") -> list[Step]:
    middle = (agents - 1) // 2 + 1
    return [*_small_block(middle, empty), Step(middle, agents - middle)]


def _meet_in_middle_printed(agents: int) -> list[Step]:
    return _meet_in_middle(agents, empty="carry")


def _anchored(agents: int) -> list[Step]:
    return [Step(1, j - 1, skip=agents - j, anchored=True) for j in range(2, agents + 1)]


def _pinned(agents: int) -> list[Step]:
    pairs = [Step(1, 1, skip=1, min_size=2, anchored=True)] if agents > 2 else []
    rest = [Step(1, j - 1, skip=1, min_size=j, share=Fraction(1, j)) for j in range(3, agents)]
    return [*pairs, *rest, Step(1, agents - 1, anchored=True)]


CLASSICAL = Scheme("classical", _classical)
SKIP_SMALL = Scheme("skip-small", _skip_small)
SMALL_BLOCK = Scheme("small-block", _small_block)
MEET_IN_MIDDLE = Scheme("meet-in-middle", _meet_in_middle)
MEET_IN_MIDDLE_PRINTED = Scheme("meet-in-middle-printed", _meet_in_middle_printed)
ANCHORED = Scheme("anchored", _anchored)
PINNED = Scheme("pinned", _pinned)

NUMBERED = (CLASSICAL, SKIP_SMALL, SMALL_BLOCK, MEET_IN_MIDDLE)
FROM_PAPER = (*NUMBERED, MEET_IN_MIDDLE_PRINTED)
BEYOND_PAPER = (ANCHORED, PINNED)
BUILT_IN = (*FROM_PAPER, *BEYOND_PAPER)

_BY_KEY = {scheme.name: scheme for scheme in BUILT_IN} | {
    str(number): scheme for number, scheme in enumerate(NUMBERED, 1)
}


def resolve(scheme: SchemeLike) -> Scheme:
    if isinstance(scheme, Scheme):
        return scheme
    if isinstance(scheme, bool) or not isinstance(scheme, str | Integral):
        raise TypeError(f"a scheme is a name, a number from 1 to 4 or a Scheme, not {scheme!r}")
    if str(scheme) not in _BY_KEY:
        names = ", ".join(known.name for known in BUILT_IN)
        raise ValueError(f"unknown scheme {scheme!r}: choose from {names}, or 1 to 4")
    return _BY_KEY[str(scheme)]


def resolve_all(schemes: SchemeLike | Iterable[SchemeLike]) -> list[Scheme]:
    """Resolve schemes whose names will label columns or curves."""
    by_name: dict[str, Scheme] = {}
    for scheme in map(resolve, several("schemes", schemes)):
        if by_name.setdefault(scheme.name, scheme) != scheme:
            raise ValueError(f"two schemes are named {scheme.name!r}: give each its own name")
    return list(by_name.values())
