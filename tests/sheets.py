"""Realistic lists of durations, generated from a model whose correct reading is known."""

import csv
import io
from decimal import Decimal
from typing import NamedTuple

NAMES = [
    "wash",
    "Job {a}",
    "Job {a} part {b}",
    "Week {a} lesson {b}",
    "{a} boxes",
    "call Ann, then Bo",
    "rooms {a}, {b}",
    "audit 2026-0{a}-1{b}",
    "{a}/{b} review",
    "v{a}.{b} release",
    "sum invoices",
    "day care",
]
HEADINGS = ["duration", "Duration (h)", "hours", "Estimate (hours)", "Time", "Varighet"]
NUMBER_COLUMNS = ["Day", "priority", "cost", "operation", "room", "weight", "id"]
TEXT_COLUMNS = {
    "owner": ["Ann", "Bo", "team 2"],
    "note": ["", "ask Bo, or Ann", "after 3 pm"],
    "due": ["2026-03-01", "2026-11-12"],
}


class Model(NamedTuple):
    text: str
    durations: list
    column: str  # as --column takes it


def random_sheet(rng):
    size, delimiter = rng.randint(3, 9), rng.choice(",;\t ")
    unit = rng.choice([1, 1, Decimal("0.25")])
    durations = [rng.randint(1, 60) * unit for _ in range(size)]
    mark = rng.choice(".,") if delimiter in ";\t" else "."
    patterns = rng.sample(NAMES, rng.choice([1, 2, 6]))
    names = [
        rng.choice(patterns).format(a=rng.randint(1, 9), b=rng.randint(1, 9)) for _ in range(size)
    ]

    heading = rng.choice(HEADINGS)
    numbers = rng.sample(NUMBER_COLUMNS, rng.choice([0, 0, 1, 2]))
    columns = [
        (rng.choice(["task", "Job", "What"]), names),
        (heading, [str(duration).replace(".", mark) for duration in durations]),
        *((title, [rng.randint(1, 5) for _ in names]) for title in numbers),
        *(
            (title, rng.choices(TEXT_COLUMNS[title], k=size))
            for title in rng.sample(list(TEXT_COLUMNS), rng.choice([0, 0, 1, 2]))
        ),
    ]
    if rng.random() < 0.5:
        rng.shuffle(columns)
    titles, cells = zip(*columns, strict=True)
    writer = csv.writer(out := io.StringIO(), delimiter=delimiter)
    if has_header := rng.random() < 0.8:
        writer.writerow(titles)
    blank = "-" if delimiter == " " else ""  # between spaces, an empty cell leaves no trace
    writer.writerows([cell or blank for cell in row] for row in zip(*cells, strict=True))
    column = heading if has_header else str(titles.index(heading) + 1)
    return Model(out.getvalue(), durations, column)
