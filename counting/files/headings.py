"""What the words of a heading suggest. They rank the readings of a file, and never exclude one."""

import re
from enum import IntEnum
from functools import lru_cache

_DURATION = "duration dauer durée duree duración duracion durata длительность"
_CLOCK = "time times runtime zeit время days"
_UNIT = "hour hours hr hrs minute minutes min mins second seconds sec secs"
_BESIDE_TIME = "processing run running execution service task job estimated in h s ms"
_MOMENT = "start end finish due release arrival deadline date unit units"
_EFFORT, _SIZE, _WEIGHT, _DAY = "effort estimate", "length cost load", "weight", "day"
_TASK = "task tasks job jobs activity aufgabe tâche tarea задача задание"
_NAME = f"{_TASK} name names item id no nr название"
_TOTAL, _MEAN = "total totals subtotal subtotals summe gesamt итого всего", "average mean"
_BESIDE_TOTAL = "sum of grand"
_AXES = {
    "x": "x xcoord",
    "y": "y ycoord",
    "z": "z zcoord",
    "latitude": "lat latitude latitud latitudine breitengrad широта",
    "longitude": "lon lng long longitude longitud longitudine längengrad долгота",
}
_EDGE_ENDS = "from to", "source target", "origin destination"
# The tests put each of these words in every position of every kind of file.
VOCABULARY = [_DURATION, _CLOCK, _UNIT, _BESIDE_TIME, _MOMENT, _EFFORT, _SIZE, _WEIGHT, _DAY]
VOCABULARY += [_NAME, _TOTAL, _MEAN, _BESIDE_TOTAL, *_AXES.values(), *_EDGE_ENDS]
# Placeholders that people write instead of a missing number.
FAILED_NUMBER = re.compile(
    r"(about|approx|around|ca)?[-+−–—.,?~<>=$€£' ]*(\d.*)?"
    r"|n/?a|nan|[-+]?inf(inity)?|null|none|tb[dc]|#.+[!?0A]",
    re.I,
)


class Rank(IntEnum):
    """How likely a heading is to label the durations, from most to least likely."""

    DURATION = 0
    PLAIN_TIME = 1  # "Time (min)"
    OTHER_TIME = 2  # "Prep time"
    EFFORT = 3
    SIZE = 4
    WEIGHT = 5
    DAY = 6
    MOMENT = 7  # "Start hour"
    UNKNOWN = 8


def words(heading: str) -> list[str]:
    """Split a heading into lower-case words, whichever way they were joined."""
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).lower())


@lru_cache
def rank(heading: str) -> Rank:
    outside = re.sub(r"\(.*?\)|\[.*?\]", "", heading)
    if _has(heading, _DURATION):
        return Rank.DURATION
    if _has(outside, _CLOCK, _UNIT) and _only(outside, _CLOCK, _UNIT, _BESIDE_TIME):
        return Rank.PLAIN_TIME
    if _only(heading, _MOMENT, _CLOCK, _DAY) and _has(heading, _MOMENT):  # "Release time"
        return Rank.UNKNOWN
    for place, known in (
        (Rank.OTHER_TIME, f"{_CLOCK} {_UNIT}"),
        (Rank.EFFORT, _EFFORT),
        (Rank.SIZE, _SIZE),
        (Rank.WEIGHT, _WEIGHT),
        (Rank.DAY, _DAY),
    ):
        if _has(heading, known):
            return Rank.MOMENT if _has(outside, _MOMENT) else place
    return Rank.UNKNOWN


def wins_a_tie(heading: str) -> bool:
    """Prefer "duration" to "setup duration", and "minutes" to "time"."""
    return _only(heading, "duration", _UNIT)


@lru_cache
def means_name(heading: str) -> bool:
    return _only(heading, _NAME)


def means_task(heading: str) -> bool:
    return means_name(heading) and _has(heading, _TASK)


@lru_cache
def as_axis(heading: str, axis: str) -> int:
    """Score a heading as an axis name: 3 for "lat", 2 for "lat (°)", 1 for "store_lat", else 0."""
    is_axis = [word in _AXES[axis].split() for word in words(heading)]
    if not any(is_axis):
        return 0
    return 3 if all(is_axis) else 2 if is_axis[0] else 1


def means_axis(heading: str) -> bool:
    return any(as_axis(heading, axis) for axis in _AXES)


def is_heading(cell: str) -> bool:
    """Check whether a text looks like a heading rather than a task, such as "half an hour"."""
    starts_so = rank(" ".join(words(cell)[:1])) != Rank.UNKNOWN
    return starts_so or rank(cell) <= Rank.PLAIN_TIME or means_name(cell) or means_axis(cell)


def are_edge_ends(first: str, second: str) -> bool:
    return " ".join([*words(first)[:1], *words(second)[:1]]) in _EDGE_ENDS


def means_total(name: str) -> bool:
    """Check for a name such as "Total for May" or "Sum of hours", but not "sum invoices"."""
    is_sum = words(name)[:2] == ["sum", "of"] or _only(name, "sum", _DURATION, _CLOCK, _UNIT)
    return _has(name, _TOTAL) or (is_sum and _has(name, "sum"))


def means_mean(name: str) -> bool:
    return _has(name, _MEAN)


def is_only_a_summary(name: str) -> bool:
    """Check for a name such as "Total time (h)", which no task would have."""
    measures = _DURATION, _CLOCK, _UNIT, _BESIDE_TIME, _EFFORT, _SIZE, _WEIGHT, _TASK
    return _only(name, _TOTAL, _MEAN, _BESIDE_TOTAL, *measures)


def _has(text: str, *known: str) -> bool:
    listed = " ".join(known).split()
    return any(word in listed or word.removesuffix("s") in listed for word in words(text))


def _only(text: str, *known: str) -> bool:
    return bool(words(text)) and set(words(text)) <= set(" ".join(known).split())
