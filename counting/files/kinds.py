"""The kinds of file, and how strongly a file can speak for one."""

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
    """The weakest first."""

    NONE = auto()
    TWO_NUMBERS = auto()  # any two could be a point
    FAULTY_LIST = auto()  # of durations, whose fault is told unless something fits better
    COUNT = auto()  # there are as many numbers as the kind needs
    PATTERN = auto()  # such as a blank diagonal, or one name made of others
    LIST = auto()  # of durations, which is what most files are
    AXIS_HEADINGS = auto()
    TASK_HEADINGS = auto()  # such as "task" and "load"
    EARTH_HEADINGS = auto()  # latitude and longitude
    MOST_SETS = auto()
    DURATION_HEADING = auto()
    STRUCTURE = auto()  # which chance can hardly explain
