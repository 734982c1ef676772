"""Generate files with a known correct reading, with each reader keyword in each position."""

import csv
import io
import math
from itertools import combinations, permutations, product
from typing import NamedTuple

from counting.files.headings import VOCABULARY

NAMES = ["parser", "lexer", "cache", "router", "logger"]
DURATIONS = [12, 19, 8, 23, 5]
OTHER_NUMBERS = [3, 1, 5, 2, 2]
PLANE = [(20, 21), (5, 40), (45, 35), (50, 6), (11, 2)]
EARTH = [(52.52, 13.4), (53.55, 9.99), (51.34, 12.37), (50.11, 8.68), (52.37, 9.73)]
LEGS = [[0, 9, 14, 11], [9, 0, 7, 16], [14, 7, 0, 10], [11, 16, 10, 0]]
SET_COSTS = [0, 6, 8, 13, 9, 15, 16, 22]
PLAIN_WORD = "garden"  # on no list, so its sheets are the ordinary ones


class Case(NamedTuple):
    text: str
    answer: list  # the cost of each task alone, and then of all together


def all_cases():
    words = sorted({word for listed in VOCABULARY for word in listed.split()} | {PLAIN_WORD})
    return list({case.text: case for word in words for case in cases_with(word)}.values())


def cases_with(word):
    for kind in _durations, _coincidences, _points, _matrices, _sets, _benchmarks:
        yield from kind(word)


def _text(columns, delimiter=",", has_header=True):
    rows = list(zip(*([heading, *cells] for heading, cells in columns), strict=True))
    csv.writer(out := io.StringIO(), delimiter=delimiter, lineterminator="\n").writerows(
        rows if has_header else rows[1:]
    )
    return out.getvalue()


def _placed(word, names):
    """Yield lists of names with the keyword first and last, both alone and inside a name."""
    for name in word, f"{word} check":
        yield [name, *names[1:]]
        yield [*names[:-1], name]


def _around(word, heading):
    return [f"{word} {heading}", f"{heading} {word}", f"{heading} ({word})"]


def _durations(word):
    answer = [*DURATIONS, sum(DURATIONS)]
    task, duration = ("task", NAMES), ("duration", DURATIONS)
    retries, owner = ("retries", OTHER_NUMBERS), ("owner", ["Ann", "Bo", "Bo", "Cy", "Ann"])
    place = [("x", [x for x, _ in PLANE]), ("y", [y for _, y in PLANE])]

    joined = [[word, NAMES[1], f"{word}{mark}{NAMES[1]}", *NAMES[3:]] for mark in "|+-"]
    for names in [*_placed(word, NAMES), *joined]:
        for delimiter, has_header in product(", ", (True, False)):
            yield Case(_text([("task", names), duration], delimiter, has_header), answer)

    for extra in [], [owner]:
        yield Case(_text([task, (word, DURATIONS), *extra]), answer)
    yield Case(_text([(word, DURATIONS)]), answer)
    headings = [*_around(word, "duration"), *_around(word, "minutes"), f"{word} build (min)"]
    for heading, extra in product([*headings, f"effort ({word})"], ([], [retries], place)):
        yield Case(_text([task, (heading, DURATIONS), *extra]), answer)

    for heading in word, f"{word} name":
        yield Case(_text([(heading, NAMES), duration]), answer)
        yield Case(_text([(heading, NAMES), ("hours", DURATIONS), retries], ";"), answer)
    for heading, own in product([word, *_around(word, "count")], ("duration", "minutes")):
        if heading != own:
            yield Case(_text([task, (heading, OTHER_NUMBERS), (own, DURATIONS)]), answer)
    yield Case(_text([task, (word, owner[1]), duration]), answer)


def _coincidences(word):
    """Small integers, of which the third is the sum or mean of others, under longer names."""
    for name in f"{word} station survey", f"compute {word}", f"# 2 {word} pump":
        for durations in [3, 4, 7, 5, 1], [7, 1, 8, 5, 3], [2, 6, 4, 3, 5]:
            names = [*NAMES[:2], name, *NAMES[3:]]
            yield Case(
                _text([("task", names), ("duration", durations)]), [*durations, sum(durations)]
            )


def _points(word):
    for places, axes, distance in (PLANE, ("x", "y"), math.dist), (EARTH, ("lat", "lon"), _arc):
        answer = _tours([[distance(a, b) for b in places] for a in places])
        first, second = zip(*places, strict=True)
        name, coordinates = ("name", NAMES), [(axes[0], first), (axes[1], second)]
        for names in _placed(word, NAMES):
            yield Case(_text([("name", names), *coordinates]), answer)
        yield Case(_text([(word, NAMES), *coordinates]), answer)
        if places is EARTH:
            yield Case(_text([(word, NAMES), *coordinates, ("load", OTHER_NUMBERS)]), answer)
        for a, b in zip(_around(word, axes[0]), _around(word, axes[1]), strict=True):
            yield Case(_text([name, (a, first), (b, second)]), answer)
        for heading in sorted({word, f"{word} code", f"code ({word})"} - set(axes)):
            yield Case(_text([name, *coordinates, (heading, OTHER_NUMBERS)]), answer)


def _matrices(word):
    answer, stops = _tours(LEGS), NAMES[:4]
    for corner, labels in [*(("", some) for some in _placed(word, stops)), (word, stops)]:
        columns = [(corner, labels), *zip(labels, LEGS, strict=True)]
        yield Case(_text(columns), answer)
        yield Case(_text(columns[1:]), answer)
        yield Case(_text(columns, has_header=False), answer)


def _sets(word):
    answer = [*(SET_COSTS[1 << task] for task in range(3)), SET_COSTS[-1]]

    def columns(tasks, mark, headings=("set", "cost")):
        sets = [some for size in (1, 2, 3) for some in combinations(range(3), size)]
        names = [mark.join(tasks[task] for task in some) for some in sets]
        costs = [SET_COSTS[sum(1 << task for task in some)] for some in sets]
        return zip(headings, (names, costs), strict=True)

    for mark in "|+-":
        yield Case(_text(columns([word, *NAMES[1:3]], mark)), answer)
    for headings in (word, "cost"), ("set", word):
        yield Case(_text(columns(NAMES, "|", headings)), answer)


def _benchmarks(word):
    times = " ".join(map(str, DURATIONS))
    for head in f"c {word}\np p_cmax 5 2", f"{word}\n2 5":
        yield Case(f"{head}\n{times}\n", [*DURATIONS, sum(DURATIONS)])


def _arc(a, b):
    """In km, by the spherical law of cosines, which the reader does not use."""
    (lat_a, lon_a), (lat_b, lon_b) = (map(math.radians, place) for place in (a, b))
    along = math.cos(lat_a) * math.cos(lat_b) * math.cos(lon_a - lon_b)
    return 6371 * math.acos(min(1, math.sin(lat_a) * math.sin(lat_b) + along))


def _tours(legs):
    def shortest(stops):
        return min(
            sum(legs[a][b] for a, b in zip((0, *order), (*order, 0), strict=True))
            for order in permutations(stops)
        )

    stops = range(1, len(legs))
    return [round(shortest(some), 2) for some in [*([stop] for stop in stops), stops]]
