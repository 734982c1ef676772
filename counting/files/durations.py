"""Tasks and their durations, one to a row. A faulty task is never taken for a heading."""

from fractions import Fraction

from counting.costs.durations import DurationCosts
from counting.files import column as columns
from counting.files.column import Titles
from counting.files.headings import FAILED_NUMBER, TOTAL, is_heading, means_name, means_total
from counting.files.instance import Instance, Reading
from counting.files.numerals import is_number
from counting.files.rows import SPACES, Row
from counting.files.sheet import Sheet, column_cells
from counting.support.digits import exactly
from counting.support.errors import BadFile
from counting.support.escaping import one_line
from counting.support.job_size import refuse_hopeless


def read(sheet: Sheet, column: str | None = None) -> Reading:
    header, body = _header_and_body(sheet.with_whole_names(), column)
    refuse_hopeless(len(body))
    doubts: list[str] = []
    if is_spaced := sheet.delimiter == SPACES:
        body = _spaced(header, body, doubts)
    titles = _titles(header, body, is_spaced)
    chosen, rivals = (
        (columns.named(column, titles, body), [])
        if column
        else columns.choose(titles, body, is_spaced)
    )
    doubts += rivals

    durations = list(map(Fraction, sheet.amounts(column_cells(body, chosen), "duration")))
    names: list[str | int] = list(range(1, len(body) + 1))
    if others := [c for c in columns.used(body) if c != chosen]:
        numeric = columns.with_a_number(body)
        best = min(others, key=lambda c: (c in numeric, not means_name(titles.get(c, ""))))
        names = [one_line(row.cell(best)) or f"line {row.line}" for row in body]
    elif not titles and len(body) > 2 and durations[0] == len(body) - 1:
        doubts.append(f"line {body[0].line} is read as a task: remove it if it counts the others")
    kept = _without_total(body, names, durations, doubts)

    skipped = sheet.rows[: -len(body)]
    if skipped and not (header and (_heading_words(header, column) or header.has_number)):
        above = ", and so is all above it" if len(skipped) > 1 else ""
        doubts.append(f"line {skipped[-1].line} is read as a heading, not a task{above}")
    source = (
        f" from column {columns.labels([chosen], titles)}" if others or chosen in titles else ""
    )
    description = f"durations{source}, total {exactly(sum(durations[:kept]))}"
    instance = Instance(names[:kept], DurationCosts(durations[:kept]), description=description)
    return Reading(instance, doubts)


def _spaced(header: Row | None, body: list[Row], doubts: list[str]) -> list[Row]:
    """Between spaces, a name may be several cells. It takes those that the other columns leave."""
    widths = {len(row.cells) for row in body}
    named = [c for c, title in enumerate(header.cells if header else []) if means_name(title)]
    if header and len(named) == 1 and min(widths) >= len(header.cells) > 1:
        return [_joined(row, named[0], len(header.cells)) for row in body]
    if len(widths) > 1 and all(
        row.cells[0][0].isalpha() and is_number(row.cells[-1]) for row in body
    ):
        doubts.append(
            "the rows differ in length, so each one's last number is read as its duration"
        )
        return [_joined(row, 0, 2) for row in body]
    return body


def _joined(row: Row, name: int, width: int) -> Row:
    stop = name + 1 + len(row.cells) - width
    return Row(row.line, [*row.cells[:name], " ".join(row.cells[name:stop]), *row.cells[stop:]])


def _header_and_body(sheet: Sheet, column: str | None) -> tuple[Row | None, list[Row]]:
    """Titles are dropped. Whatever follows the header must be a task."""
    rows, first = sheet.rows, sheet.first_data_row()
    if first is None:
        where = f"line {rows[-1].line} has no number: " if rows else ""
        raise BadFile(f"{where}no durations found; write lines such as 'wash,3' or '3'")
    above, body = rows[:first], rows[first:]
    if above and above[-1].has_number:
        return above[-1], body
    has_names = any(len(row.filled) > 1 for row in body)
    if candidates := [row for row in above if any(row.cells[1:]) or not has_names]:
        # The likeliest; of equals, the first where a later one could be a task with a name.
        ordered = candidates if has_names else reversed(candidates)
        header = max(ordered, key=lambda row: _heading_words(row, column))
        at = rows.index(header)
        if FAILED_NUMBER.fullmatch(header.filled[-1]):
            return None, rows[at:]
        return header, rows[at + 1 :]
    if above and len(above[-1].cells) > 1 and above[-1].line + 1 == body[0].line:
        raise BadFile(
            f"line {above[-1].line}: {above[-1].filled[0]!r} is ambiguous, as it may be a title "
            "or a task without a duration; put an empty row or a header below a title"
        )
    return None, body


def _heading_words(row: Row, column: str | None) -> int:
    return sum(is_heading(cell) or cell == column for cell in row.cells)


def _titles(header: Row | None, body: list[Row], is_spaced: bool) -> Titles:
    if header is None or (is_spaced and len(header.cells) != len(body[0].cells)):
        return {}
    titles = {c: one_line(title) for c, title in enumerate(header.cells) if title}
    for row in body:
        if len(titles) > 1 and any(row.cells[max(titles) + 1 :]):
            raise BadFile(
                f"line {row.line} has more cells than the header: "
                "quote any name or number that holds the delimiter"
            )
    return titles


def _without_total(
    body: list[Row], names: list[str | int], durations: list[Fraction], doubts: list[str]
) -> int:
    """How many of the rows are tasks."""
    total, line = sum(durations), body[-1].line
    if len(body) > 2 and total and 2 * durations[-1] == total:
        if means_total(str(names[-1])):
            doubts.append(f"line {line} is the total of the others, and is left out")
            return len(body) - 1
        doubts.append(f"line {line} equals the sum of the others: remove it if it is a total")
    for row, name, duration in zip(body, names, durations, strict=True):
        last, sums_the_rest = row.line == line, 2 * duration == total
        called_total = TOTAL.fullmatch(str(name)) and (last or sums_the_rest)
        if called_total or (name == f"line {line}" and sums_the_rest):
            raise BadFile(f"line {row.line} may be a total, not a task: remove or rename it")
    return len(body)
