"""The steps that dominate a count as n grows. The derivation is in docs/mathematics.md."""

from collections.abc import Sequence
from fractions import Fraction

from counting.schemes.step import Step, is_final, skipped

HALF = Fraction(1, 2)


def leading_terms(steps: Sequence[Step]) -> tuple[int, list[tuple[Step, Fraction]]]:
    """Return a base b and the dominant steps, each with a weight w such that it costs about w b^n.

    Every other step costs exponentially less. A layer has 3^n splits and the last step has 2^n.
    Almost all splits have |K1| near |K|/2. A share above 1/2 therefore keeps almost all of them, a
    share of 1/2 keeps half, and a smaller share keeps almost none. `sizes` rules are ignored.
    """
    base, deciding = deciding_steps(steps)
    return base, [(step, weight(step, base) * _kept(step)) for step in deciding if _kept(step)]


def deciding_steps(steps: Sequence[Step]) -> tuple[int, Sequence[Step]]:
    layers = [step for step in steps if not is_final(step, steps)]
    return (3, layers) if layers else (2, steps)


def _kept(step: Step) -> Fraction:
    return HALF if step.share == HALF else Fraction(step.share > HALF)


def weight(step: Step, base: int) -> Fraction:
    """Return the fraction of the typical splits that `skip`, `first` and `anchored` keep."""
    weight = Fraction(1, base ** skipped(step))
    if step.anchored:
        weight /= 2
    if step.first is not None and base == 3:  # a third of the splits do not contain that task
        weight *= Fraction(2, 3)
    return weight
