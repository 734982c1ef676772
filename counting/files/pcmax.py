"""Read the P||Cmax scheduling benchmark format: two counts, followed by the processing times."""

from fractions import Fraction

from counting.costs.durations import DurationCosts
from counting.files.instance import Instance, Reading
from counting.files.kinds import Support
from counting.files.numerals import Cell, is_number
from counting.files.sheet import Sheet
from counting.support.digits import format_exact, with_plural
from counting.support.errors import InvalidFileError
from counting.support.job_size import check_task_limit

MARK = r"^\W*p\W+p_cmax\b"


def support(sheet: Sheet) -> Support:
    """Rate the evidence. Two full columns are numbered tasks, whatever the first row holds."""
    is_uneven = any(len(row.filled) != 2 for row in sheet.rows if row.has_number)
    return Support.COUNT if is_uneven else Support.NONE


def read(sheet: Sheet) -> Reading:
    lines = [
        [
            (row.line, word)
            for cell in row.filled
            for word in (cell.split() if " " in cell else [cell])
        ]
        for row in sheet.rows
    ]
    marks = [
        at for at, line in enumerate(lines) if [w.lower() for _, w in line[:2]] == ["p", "p_cmax"]
    ]
    start = (
        marks[0]
        if marks
        else next((at for at, line in enumerate(lines) if is_number(line[0][1])), 0)
    )
    tokens = [token for line in lines[start:] if line[0][1] != "c" for token in line]
    if tokens and not marks:  # a count is an integer, so a comma in it separates two counts
        tokens[:1] = [(tokens[0][0], text) for text in tokens[0][1].split(",")]
    counts, times = (tokens[2:4], tokens[4:]) if marks else (tokens[:2], tokens[2:])
    first, second = _counts(counts)

    if marks and len(times) == first + 1 and times[-1][1] == "0":  # the list may end with a zero
        times.pop()
    if len(times) not in ([first] if marks else [first, second]):
        expected = first if marks else f"{first} or {second}"
        raise InvalidFileError(
            f"line {counts[0][0]} announces {expected} jobs, but {len(times)} follow"
        )
    check_task_limit(len(times))
    durations = list(map(Fraction, sheet.amounts(times, "time")))
    machines = first + second - len(times)
    description = (
        f"times of a P||Cmax benchmark for {with_plural(machines, 'machine')}, "
        f"total {format_exact(sum(durations))}"
    )
    jobs = list(range(1, len(times) + 1))
    doubts = []
    if not (marks or sheet.flags.kind) and counts[0][0] == times[0][0]:
        doubts.append(
            f"line {counts[0][0]}: the first two numbers are read as counts of machines and jobs; "
            "if they are durations, give each its own line, and otherwise set --as pcmax"
        )
    return Reading(
        Instance(jobs, DurationCosts(durations), description=description), doubts, tokens
    )


def _counts(tokens: list[Cell]) -> list[int]:
    if len(tokens) < 2 or not all(t.isdecimal() and len(t) < 10 and int(t) for _, t in tokens):
        raise InvalidFileError("a P||Cmax file starts with the numbers of machines and jobs")
    return [int(text) for _, text in tokens]
