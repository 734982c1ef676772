"""CSV files of durations, as spreadsheets and people save them. Nothing is guessed."""

import csv
import io
import re
import warnings
from typing import NamedTuple

from counting.costs.durations import duration_costs
from counting.costs.instance import Instance
from counting.costs.numerals import read_column, readings
from counting.escaping import one_line
from counting.limits import MAX_SIZED_TASKS, refuse_hopeless


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])({'|'.join(words.split())})s?(?![^\W_])", re.I)


_DURATION = _any_word(
    "duration time hour hr minute min second sec day length cost load weight effort "
    "dauer zeit durée duree duración duracion durata время длительность"
)
_NAME = _any_word("task name job item activity aufgabe tâche tarea задача задание название")
_INDEX = re.compile(r"id|no\.?|nr\.?|number|index|#|№", re.I)
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum(me)?:?|gesamt:?|итого:?|всего:?", re.I)
_FAILED_NUMBER = re.compile(
    r"[-+−.,?]*(\d.*)?|n/?a|nan|-?inf(inity)?|null|none|tb[dc]|#.+[!?0A]", re.I
)


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    @property
    def has_number(self) -> bool:
        return any(map(readings, self.cells))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read_durations(text: str, decimal: str | None) -> Instance:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.I):  # Excel's way to name the delimiter
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text, decimal)
    rows = _rows(text, delimiter)
    refuse_hopeless(sum(row.has_number for row in rows) if len(rows) > MAX_SIZED_TASKS else 0)
    header, body = _header_and_body(rows)
    name_column, column = _columns(header, body)

    cells = [(row.line, row.cell(column)) for row in body]
    # Semicolons come from places that write 1.250 for a thousand and a quarter.
    durations = read_column(cells, decimal, favour_point=delimiter != ";")
    names: list[str | int] = list(range(1, len(body) + 1))
    if name_column is not None:
        names = [one_line(row.cell(name_column)) or f"line {row.line}" for row in body]
    for (line, cell), name, duration in zip(cells, names, durations, strict=True):
        if duration < 0:
            raise ValueError(f"line {line}: the duration {cell} is negative")
        if _TOTAL.fullmatch(str(name)) and (
            line == body[-1].line or 2 * duration == sum(durations)
        ):
            raise ValueError(
                f"line {line}: {name!r} may be a total, not a task: remove or rename it"
            )
    return Instance(names, lambda: duration_costs(durations))


def _rows(text: str, delimiter: str, strict: bool = True) -> list[Row]:
    """The rows that are not empty."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            # An open quote swallows the lines below it, and with them their tasks.
            if strict and any(re.search(r"\d[ \t;,]*\n", cell) for cell in cells):
                raise csv.Error("a quoted cell runs on into the next line; close the quote")
            rows.append(Row(line, [cell.replace("\u200b", "").strip() for cell in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}") from None
    return [row for row in rows if row.filled]


def _delimiter(text: str, decimal: str | None) -> str:
    text = text[:20_000]  # far more than thirty tasks take
    split = {
        delimiter: sum(
            len(row.cells) > 1 and row.has_number for row in _rows(text, delimiter, False)
        )
        for delimiter in "\t;,"
    }
    # Decimal commas make a comma look like the delimiter, so the others come first.
    for delimiter in "\t;":
        if split[delimiter] and 2 * split[delimiter] >= max(split.values()):
            return delimiter

    lines = _rows(text, "\t", False)
    first = next((at for at, row in enumerate(lines) if row.has_number), len(lines))
    if not split[","]:
        return "," if any(row.has_number for row in _rows(text, ",", False)) else "\t"
    if split[","] > sum(row.has_number for row in lines) + bool(first) or first == len(lines):
        return ","
    if any(
        len(row.cells) > 1 and readings(row.cells[-1])
        for row in _rows(text, ",", False)
        if row.line < lines[first].line
    ):
        return ","
    return _column_or_pairs(lines[:first], lines[first:], decimal)


def _column_or_pairs(above: list[Row], lines: list[Row], decimal: str | None) -> str:
    """Is 1,5 one and a half, or task 1 with duration 5?"""
    heading = above[-1].cells[0] if above else ""
    left, comma, right = (part.strip('" ') for part in heading.partition(","))
    if comma and not _DURATION.search(left) and (_DURATION.search(right) or _INDEX.fullmatch(left)):
        return ","
    if any("," in row.cells[0] and not row.has_number for row in lines):
        return ","
    if not all("," in row.cells[0] for row in lines) or (_DURATION.search(heading) and not comma):
        return "\t"
    if decimal:
        return "\t" if decimal == "," else ","
    raise ValueError(
        f"line {lines[0].line}: {lines[0].cells[0]!r} is ambiguous, as it may be one duration or a "
        "task and its duration; add the header 'duration' or 'task,duration'"
    )


def _header_and_body(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """Split off the title and the header, without ever taking a faulty task for one."""
    first = next((at for at, row in enumerate(rows) if row.has_number), None)
    if first is None:
        where = (
            f"line {rows[-1].line}: {', '.join(rows[-1].cells)[:40]!r} has no number; "
            if rows
            else ""
        )
        raise ValueError(
            f"{where}no durations found: give a name and a number, or a number, a line"
        )
    above, body = rows[:first], rows[first:]
    named = any(row.filled > 1 for row in body)
    wide = [row for row in above if row.filled > 1 or not named]
    known = [row for row in wide if any(map(_DURATION.search, row.cells))]
    header = (known[0 if named else -1] if known else wide[0 if named else -1]) if wide else None

    if header and not known and _FAILED_NUMBER.fullmatch(header.cells[-1] or header.cells[0]):
        return None, rows[rows.index(header) :]
    if header:
        if not known:
            warnings.warn(f"line {header.line} is read as a header, not a task", stacklevel=4)
        return header, rows[rows.index(header) + 1 :]
    if above and len(above[-1].cells) > 1 and above[-1].line + 1 == body[0].line:
        raise ValueError(
            f"line {above[-1].line}: {max(above[-1].cells)!r} is ambiguous, as it may be a title or "
            "a task without a duration; put an empty row or a header below a title"
        )
    for row in above:
        warnings.warn(f"line {row.line} is read as a title, not a task", stacklevel=4)
    return None, body


def _columns(header: Row | None, body: list[Row]) -> tuple[int | None, int]:
    """Which column holds the names, if any does, and which the durations."""
    for row in body:
        if header and any(row.cells[len(header.cells) :]):
            raise ValueError(
                f"line {row.line} has more cells than the header: "
                "quote any name or number that holds the delimiter"
            )
    width = max(len(row.cells) for row in body)
    used = [c for c in range(width) if any(row.cell(c) for row in body)]
    numeric = [c for c in used if any(readings(row.cell(c)) for row in body)]
    titles = header or Row(0, [])
    headed = [c for c in range(len(titles.cells)) if _DURATION.search(titles.cell(c))]
    candidates = [c for c in headed if c in numeric] or headed
    if not candidates:
        candidates = numeric[-1:] if len(used) <= 2 else numeric
    if len(candidates) > 1:
        row = next((row for row in body if all(map(row.cell, candidates))), body[0])
        raise ValueError(
            f"line {row.line}: several cells could be the duration; head one column 'duration', "
            "and quote any number with a decimal comma"
        )
    others = [c for c in used if c != candidates[0]]
    others.sort(key=lambda c: (c in numeric, not _NAME.search(titles.cell(c))))
    return (others[0] if others else None), candidates[0]
