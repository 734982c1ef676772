"""Parse a column of numbers as people write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from counting.support.errors import InvalidFileError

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


def read_column(
    cells: Sequence[Cell], what: str, mark: str | None, favour_point: bool, infinite: bool
) -> list[Decimal]:
    """Parse the cells with the one decimal mark that is valid for all of them.

    With `favour_point`, 1.250 has a decimal point unless another cell shows otherwise.
    """
    marks, settled_by = {mark} if mark else {".", ","}, "--decimal"
    values, unsettled = [], None
    for line, text in cells:
        if isinstance(text, NotANumber):
            raise InvalidFileError(f"line {line}: {text.cause}")
        value = readings(text)
        if not value and infinite and INFINITY.fullmatch(text):
            value = dict.fromkeys(_PATTERNS, Decimal("inf"))
        if not value:
            found = f"{text[:30]!r} is not a number such as 12 or 3.5"
            found = found if text else f"the {what} is missing"
            advice = "; write inf for a forbidden entry" if infinite else ""
            raise InvalidFileError(f"line {line}: {found}{advice}")
        if len(value) == 1:
            if not marks & value.keys():
                raise InvalidFileError(
                    f"line {line}: {text!r} has a different decimal mark from {settled_by}"
                )
            if len(marks) > 1:
                marks, settled_by = set(value), f"line {line}"
        elif value["."] != value[","] and ("," in text or not favour_point):
            unsettled = unsettled or (line, text)
        values.append(value)
    if unsettled and len(marks) > 1:
        raise InvalidFileError(
            f"line {unsettled[0]}: {unsettled[1]!r} is ambiguous, as its mark may start decimals "
            "or group thousands; set --decimal . or --decimal ,"
        )
    chosen = "." if "." in marks else ","
    return [value[chosen] for value in values]
