"""A table's cells as text, and its columns dealt into panels that fit a width."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from counting.support.digits import in_full, is_huge, readable, scientific, truncated
from counting.support.escaping import one_line

Heading = str | tuple[str, ...]  # with several levels, the highest comes first
STORED_PLACES, SHOWN_PLACES = 15, 3


class Digits(str):
    """A number that is already cut to its decimal places."""


class Numeral(str):
    """A number as Python writes it, such as a Decimal. It is no text to be escaped."""


class Boolean(str):
    """True or False. JSON writes it as a boolean, and the other formats as a word."""


class Cut(int):
    """A count that is shown to at most so many significant digits."""

    digits: int

    def __new__(cls, number: int, digits: int) -> "Cut":
        cut = super().__new__(cls, number)
        cut.digits = digits
        return cut


def is_truncated(cell: Any) -> bool:
    """Whether `shown` leaves out digits of a count."""
    if isinstance(cell, Cut):
        is_shorter = len(scientific(cell, cell.digits)) <= len(in_full(cell))
        return bool(abs(cell) >= 10**cell.digits) and is_shorter
    return isinstance(cell, int) and is_huge(cell)


def stored(cell: Any) -> str:
    if isinstance(cell, Fraction):
        return truncated(cell, STORED_PLACES)
    return in_full(cell) if isinstance(cell, int) else "" if cell is None else str(cell)


def shown(cell: Any) -> str:
    if isinstance(cell, Fraction):
        return truncated(cell, SHOWN_PLACES)
    if isinstance(cell, Cut):
        return scientific(cell, cell.digits) if is_truncated(cell) else in_full(cell)
    return readable(cell) if isinstance(cell, int) else one_line(stored(cell))


def flat(heading: Heading, between: str = " / ") -> str:
    return heading if isinstance(heading, str) else between.join(filter(None, heading))


def is_words(column: Sequence[Any]) -> bool:
    """Words are set to the left, and numbers to the right."""
    return any(shown(cell)[:1].isalpha() or ", " in shown(cell) for cell in column)


def panels(widths: Sequence[float], gap: float, room: int, keys: int) -> list[list[int]]:
    """The columns of each panel. Each repeats the first `keys` columns, which name the rows."""
    dealt = [list(range(keys))]
    for column in range(keys, len(widths)):
        if (
            len(dealt[-1]) > keys
            and sum(widths[c] + gap for c in dealt[-1]) + widths[column] > room
        ):
            dealt.append(list(range(keys)))
        dealt[-1].append(column)
    return dealt
