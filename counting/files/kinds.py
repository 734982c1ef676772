"""The kinds of input file, and the strength of the evidence for each."""

from enum import IntEnum, auto

KINDS = {
    "durations": "a list of durations",
    "pcmax": "a scheduling benchmark",
    "matrix": "a table of distances",
    "points": "points",
    "costs": "a table of costs",
    "tsplib": "a TSPLIB file",
}


class Support(IntEnum):
    """The strength of the evidence that a file is of some kind, from weakest to strongest."""

    NONE = auto()
    TWO_NUMBERS = auto()  # any two numbers could be a point
    # A faulty list of durations, which is reported unless another kind fits better.
    FAULTY_LIST = auto()
    COUNT = auto()  # there are as many numbers as the kind needs
    PATTERN = auto()  # such as a blank diagonal, or one name that is made of other names
    LIST = auto()  # a valid list of durations, which is the most common kind
    AXIS_HEADINGS = auto()
    TASK_HEADINGS = auto()  # headings such as "task" and "load"
    EARTH_HEADINGS = auto()  # headings for latitude and longitude
    MOST_SETS = auto()
    DURATION_HEADING = auto()
    STRUCTURE = auto()  # a structure that is very unlikely to arise by chance
