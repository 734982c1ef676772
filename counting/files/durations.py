"""Read a list of tasks and their durations, with one task in each row."""

from fractions import Fraction

from counting.costs.durations import DurationCosts
from counting.files import column as columns
from counting.files.column import Titles
from counting.files.header import header_and_body
from counting.files.headings import Rank, means_name, means_task, rank
from counting.files.instance import Instance, Reading
from counting.files.kinds import Support
from counting.files.numerals import is_number
from counting.files.rows import SPACES, Row, all_cells
from counting.files.sheet import Sheet, column_cells
from counting.files.summaries import summaries
from counting.support.digits import format_exact
from counting.support.errors import InvalidFileError
from counting.support.escaping import one_line
from counting.support.job_size import check_task_limit
from counting.support.limits import MAX_RUN_TASKS


def support(sheet: Sheet) -> Support:
    _, titles, body, chosen, _ = _table(sheet)
    if len(sheet.amounts(column_cells(body, chosen), "duration")) > MAX_RUN_TASKS + 1:
        return Support.FAULTY_LIST
    place = rank(titles.get(chosen, ""))
    if place <= Rank.PLAIN_TIME:
        return Support.DURATION_HEADING
    is_headed = place < Rank.UNKNOWN and any(map(means_task, titles.values()))
    return Support.TASK_HEADINGS if is_headed else Support.LIST


def read(sheet: Sheet) -> Reading:
    header, titles, body, chosen, doubts = _table(sheet)
    values = sheet.amounts(column_cells(body, chosen), "duration")
    cells = [""] * len(body)
    names: list[str | int] = list(range(1, len(body) + 1))
    if others := [c for c in columns.used(body) if c != chosen]:
        numeric = columns.with_a_number(body)
        best = min(others, key=lambda c: (c in numeric, not means_name(titles.get(c, ""))))
        cells = [one_line(row.cell(best)) for row in body]
        names = [cell or f"line {row.line}" for cell, row in zip(cells, body, strict=True)]
    elif not titles and len(body) > 2 and values[0] == len(body) - 1:
        doubts.append(
            f"line {body[0].line} is read as a task: remove it if it is the number of tasks"
        )

    left_out, about_totals = summaries([row.line for row in body], cells, values)
    kept = [at for at in range(len(body)) if at not in left_out]
    durations = [Fraction(values[at]) for at in kept]
    label = columns.labels([chosen], titles)
    source = f" from column {label}" if others or chosen in titles else ""
    description = f"durations{source}, total {format_exact(sum(durations))}"
    tasks = [names[at] for at in kept] if others else names[: len(kept)]
    instance = Instance(tasks, DurationCosts(durations), description=description)
    used = [(body[at].line, text) for at in kept for text in (body[at].cell(chosen), cells[at])]
    return Reading(instance, doubts + about_totals, used + all_cells([header] if header else []))


def _table(sheet: Sheet) -> tuple[Row | None, Titles, list[Row], int, list[str]]:
    """Return the header, its headings, the rows of tasks, the column of durations, and doubts."""
    header, body, doubts = header_and_body(sheet.with_whole_names())
    check_task_limit(len(body))
    if is_spaced := sheet.delimiter == SPACES:
        body = _join_spaced_names(header, body, doubts)
    titles = _titles(header, body, is_spaced)
    if sheet.flags.column:
        return header, titles, body, columns.named(sheet.flags.column, titles, body), doubts
    chosen, rivals = columns.choose(titles, body, is_spaced)
    return header, titles, body, chosen, rivals + doubts


def _join_spaced_names(header: Row | None, body: list[Row], doubts: list[str]) -> list[Row]:
    """Join the words of each name in a space-separated file, where a name can span cells."""
    widths = {len(row.cells) for row in body}
    named = [c for c, title in enumerate(header.cells if header else []) if means_name(title)]
    if header and len(named) == 1 and min(widths) >= len(header.cells) > 1:
        return [_joined(row, named[0], len(header.cells)) for row in body]
    if len(widths) > 1 and all(r.cells[0][0].isalpha() and is_number(r.cells[-1]) for r in body):
        doubts.append(
            "the rows differ in length, so the last number of each is read as its duration"
        )
        return [_joined(row, 0, 2) for row in body]
    return body


def _joined(row: Row, name: int, width: int) -> Row:
    stop = name + 1 + len(row.cells) - width
    return Row(row.line, [*row.cells[:name], " ".join(row.cells[name:stop]), *row.cells[stop:]])


def _titles(header: Row | None, body: list[Row], is_spaced: bool) -> Titles:
    if header is None or (is_spaced and len(header.cells) != len(body[0].cells)):
        return {}
    titles = {c: one_line(title) for c, title in enumerate(header.cells) if title}
    for row in body:
        if len(titles) > 1 and any(row.cells[max(titles) + 1 :]):
            raise InvalidFileError(
                f"line {row.line} has more cells than the header: "
                "quote any name or number that contains the delimiter"
            )
    return titles
