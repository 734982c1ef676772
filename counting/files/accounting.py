"""Report every row and number of a file that its reader did not use.

All kinds of file pass through here. A reader only lists the cells that it used, so anything that
it overlooks is reported too.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from counting.files.instance import Reading
from counting.files.numerals import is_number
from counting.files.rows import Row
from counting.support.digits import format_ranges, with_plural


def account_for(rows: Iterable[Row], reading: Reading) -> Reading:
    """Add what is unused to the description. An unused row with a number also gets a warning."""
    used = defaultdict(list)
    for line, text in reading.used:
        used[line].append(text)
    warned = {int(line) for doubt in reading.doubts for line in re.findall(r"^line (\d+)", doubt)}

    unused_rows, unused_numbers = [], {}
    for row in sorted(rows):
        if row.line not in used:
            unused_rows.append(row)
        elif len(row.cells) > len(used[row.line]):
            # Between spaces, several cells may have been joined into one name.
            words = [word for text in used[row.line] for word in _words(text, row)]
            if (left := sum(map(is_number, row.cells)) - sum(map(is_number, words))) > 0:
                unused_numbers[row.line] = left

    parts, doubts = [], list(reading.doubts)
    if unused_rows:
        parts.append(_lines([row.line for row in unused_rows]))
    if unused_numbers:
        number = with_plural(sum(unused_numbers.values()), "other number")
        parts.append(f"{number} on {_lines(list(unused_numbers))}")
    if silent := [row.line for row in unused_rows if row.line not in warned and row.has_number]:
        doubts.append(f"{_lines(silent)}: a title or a comment has numbers, which are not used")
    instance = reading.instance
    if parts:
        instance = replace(
            instance, description=f"{instance.description}; not used: {' and '.join(parts)}"
        )
    return Reading(instance, doubts, reading.used)


def _words(text: str, row: Row) -> list[str]:
    return [text] if text in row.cells else text.split()


def _lines(lines: list[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {format_ranges(lines)}"
