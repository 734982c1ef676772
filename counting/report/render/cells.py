"""Format a table's cells as text."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from counting.support.digits import in_full, is_huge, readable, scientific, truncated
from counting.support.escaping import one_line

Heading = str | tuple[str, ...]  # with several levels, the highest comes first
STORED_PLACES, SHOWN_PLACES = 15, 3


class FormattedNumber(str):
    """A number that is already truncated to its decimal places."""


class NumberText(str):
    """A number as Python prints it, such as a Decimal. It must not be escaped like text."""


class Boolean(str):
    """True or False. JSON writes it as a boolean, and the other formats as a word."""


class TruncatedCount(int):
    """A count that is shown with a limited number of significant digits."""

    digits: int

    def __new__(cls, number: int, digits: int) -> "TruncatedCount":
        cut = super().__new__(cls, number)
        cut.digits = digits
        return cut


def is_truncated(cell: Any) -> bool:
    """Check whether `display_text` omits digits of a count."""
    if isinstance(cell, TruncatedCount):
        is_shorter = len(scientific(cell, cell.digits)) <= len(in_full(cell))
        return bool(abs(cell) >= 10**cell.digits) and is_shorter
    return isinstance(cell, int) and is_huge(cell)


def full_text(cell: Any) -> str:
    if isinstance(cell, Fraction):
        return truncated(cell, STORED_PLACES)
    return in_full(cell) if isinstance(cell, int) else "" if cell is None else str(cell)


def display_text(cell: Any) -> str:
    if isinstance(cell, Fraction):
        return truncated(cell, SHOWN_PLACES)
    if isinstance(cell, TruncatedCount):
        return scientific(cell, cell.digits) if is_truncated(cell) else in_full(cell)
    return readable(cell) if isinstance(cell, int) else one_line(full_text(cell))


def flatten_heading(heading: Heading, between: str = " / ") -> str:
    return heading if isinstance(heading, str) else between.join(filter(None, heading))


def is_text_column(column: Sequence[Any]) -> bool:
    """Check whether a column holds text, which is left-aligned. Numbers are right-aligned."""
    return any(display_text(cell)[:1].isalpha() or ", " in display_text(cell) for cell in column)
