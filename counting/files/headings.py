"""What the words of a heading, or of a row's name, mean."""

import re
from functools import lru_cache

_DURATION = "duration dauer durée duree duración duracion durata длительность"
_TIME = "time times runtime zeit время days hour hours hr hrs minute minutes min mins second"
_TIME += " seconds sec secs"
_BESIDE_TIME = "processing run running execution service task job estimated in h s ms"
_MOMENT = "start end finish due release arrival deadline date unit units"
_EFFORT, _AMOUNT = "effort estimate", "length cost load weight"
_NAME = "task tasks job jobs activity aufgabe tâche tarea задача задание name names item id no nr"
_NAME += " название"
_TOTAL, _MEAN = "total totals subtotal subtotals summe gesamt итого всего", "average mean"
_AXES = {
    "x": "x xcoord",
    "y": "y ycoord",
    "z": "z zcoord",
    "Latitude": "lat latitude latitud latitudine breitengrad широта",
    "Longitude": "lon lng long longitude longitud longitudine längengrad долгота",
}
_EDGE_ENDS = "from to", "source target", "origin destination"


@lru_cache
def words(heading: str) -> list[str]:
    """Split a heading into lower-case words, whichever way they were joined."""
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def says_duration(heading: str) -> bool:
    return _has(heading, _DURATION)


def is_plain_time(heading: str) -> bool:
    """Check for a heading such as "Duration" or "Run time (min)", but not "Setup time"."""
    outside = re.sub(r"\(.*?\)|\[.*?\]", "", heading)
    return says_duration(heading) or (_has(outside, _TIME) and _only(outside, _TIME, _BESIDE_TIME))


def means_duration(heading: str) -> bool:
    return is_plain_time(heading) or (_has(heading, _EFFORT) and not means_moment(heading))


def may_mean_duration(heading: str) -> bool:
    return means_duration(heading) or (_has(heading, _TIME) and not means_moment(heading))


def means_moment(heading: str) -> bool:
    return _has(heading, _MOMENT) and _only(heading, _MOMENT, _TIME, "day")


def means_name(heading: str) -> bool:
    return _only(heading, _NAME)


def as_axis(heading: str, axis: str) -> int:
    """Score a heading as an axis name: 3 for "lat", 2 for "lat (°)", 1 for "store_lat", else 0."""
    is_axis = [word in _AXES[axis].split() for word in words(heading)]
    return any(is_axis) and 1 + is_axis[0] + all(is_axis)


def means_axis(heading: str) -> bool:
    return any(as_axis(heading, axis) for axis in _AXES)


def is_heading(cell: str) -> bool:
    """Check whether a text is a heading, and no task such as "Task 1" or "half an hour"."""
    starts_so = _has(" ".join(words(cell)[:1]), _TIME, _EFFORT, _AMOUNT)
    is_known = starts_so or means_name(cell) or is_plain_time(cell) or means_axis(cell)
    return is_known and not re.match(r"(about )?\d|[^\W\d]+ ?\d+$", cell)


def are_edge_ends(headings: list[str]) -> bool:
    return " ".join(word for heading in headings for word in words(heading)[:1]) in _EDGE_ENDS


def means_total(name: str) -> bool:
    """Check for a name such as "Total for May" or "Sum of hours", but not "sum invoices"."""
    is_sum = words(name)[:2] == ["sum", "of"] or is_only_a_summary(name)
    return _has(name, _TOTAL) or (is_sum and _has(name, "sum all overall"))


def means_mean(name: str) -> bool:
    return _has(name, _MEAN)


def is_only_a_summary(name: str) -> bool:
    """Check that a name has only words such as those of "Total time (h)"."""
    measures = _DURATION, _TIME, _BESIDE_TIME, _EFFORT, _AMOUNT, _NAME
    return _only(name, _TOTAL, _MEAN, "sum all overall of grand", *measures)


def _has(text: str, *known: str) -> bool:
    listed = " ".join(known).split()
    return any(word in listed or word.removesuffix("s") in listed for word in words(text))


def _only(text: str, *known: str) -> bool:
    return bool(words(text)) and set(words(text)) <= set(" ".join(known).split())
