"""Parse a column of numbers as people write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from counting.support.errors import on_line

Cell = tuple[int, str]  # a cell and its line number
INFINITY = re.compile(r"\+?(inf(inity)?|∞)", re.I)

# What people write in place of a number that they lack.
FAILED_NUMBER = re.compile(
    r"(about|approx|around|ca)?[-+−–—.,?~<>=$€£' ]*(\d.*)?|[-+]?inf(inity)?|#.+[!?0A]"
    r"|n/?a|nan|null|none|tb[acd]|to ?do|pending|unknown|open|later|soon|done",
    re.I,
)


class TypedNumber(str):
    """A number from JSON or a workbook. Its point is always a decimal point."""


class NotANumber(str):
    """A cell from JSON or a workbook that cannot be used as a number, with the reason."""

    cause: str

    @classmethod
    def of(cls, text: str, cause: str) -> "NotANumber":
        cell = cls(text)
        cell.cause = cause
        return cell


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{other} '’][0-9]{{3}}){{1,30}}"
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|[0-9]{{1,99}})(?:[{mark}][0-9]{{0,99}})?|[{mark}][0-9]{{1,99}})"
        r"(?:[eE][+-]?0*[0-9]{1,2})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_WHOLE = re.compile("[0-9]{1,99}")
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


def readings(text: str) -> dict[str, Decimal]:
    """Return the exact value of `text` for each decimal mark under which it is a number."""
    if _WHOLE.fullmatch(text):
        return dict.fromkeys(_PATTERNS, Decimal(text))
    if isinstance(text, TypedNumber):
        return dict.fromkeys(_PATTERNS, Decimal(text)) if _PATTERNS["."].fullmatch(text) else {}
    text = text.replace("−", "-")
    return {
        mark: Decimal(text.translate(_TO_PLAIN[mark]))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


@lru_cache(maxsize=1024)  # the reader of each kind of file parses each cell
def is_number(text: str) -> bool:
    return bool(readings(text))


def is_amount(text: str) -> bool:
    """Check whether a text is a number or infinity."""
    return is_number(text) or bool(INFINITY.fullmatch(text))


def are_row_numbers(texts: Sequence[str], firsts: Sequence[int] = (0, 1)) -> bool:
    """Check whether the cells count up from 0 or 1."""
    return any(
        all(at in readings(text).values() for at, text in enumerate(texts, first))
        for first in firsts
    )


def checked_readings(line: int, text: str, what: str) -> dict[str, Decimal]:
    """Read a "duration", "coordinate", "distance" or "cost". The last two may be infinite."""
    if isinstance(text, NotANumber):
        raise on_line(line, text.cause)
    if (may_be_infinite := what in ("distance", "cost")) and INFINITY.fullmatch(text):
        return dict.fromkeys(_PATTERNS, Decimal("inf"))
    if not (values := readings(text)):
        fault = f"{text[:30]!r} is not a number such as 3.5" if text else f"the {what} is missing"
        raise on_line(line, fault + "; write inf for a forbidden entry" * may_be_infinite)
    if what != "coordinate" and min(values.values()) < 0:
        raise on_line(line, f"the {what} {text} is negative")
    return values
