"""Find out where a program is, and what it is doing, when it calls a method of a cost."""

import dis
import sys
from functools import cache
from itertools import pairwise
from traceback import walk_stack
from types import CodeType, FrameType

from counting.support.user_code import innermost_place, is_user_file

Line = tuple[str, int]  # a file, and a line number
_COMPREHENSIONS = "<listcomp>", "<dictcomp>", "<setcomp>", "<genexpr>"


def users_frame(frame: FrameType) -> FrameType:
    """Return the nearest frame, from this one outwards, that runs the user's code."""
    while frame.f_back and not is_user_file(frame.f_code.co_filename):
        frame = frame.f_back
    return frame


def users_place() -> str:
    return innermost_place(walk_stack(sys._getframe())).removesuffix(": ") or "the program"


def is_comparing(frame: FrameType) -> bool:
    """Check whether a frame is at a comparison operator, and not in a call such as `sorted`."""
    return frame.f_code.co_code[frame.f_lasti] == dis.opmap["COMPARE_OP"]


def is_printing(frame: FrameType | None = None) -> bool:
    """Check whether the program is at a call of `print`, or is evaluating one of its arguments."""
    frame = users_frame(frame or sys._getframe())
    if any(frame.f_lasti in call for call in _print_calls(frame.f_code)):
        return True
    caller = frame.f_back if frame.f_code.co_name in _COMPREHENSIONS else None
    return caller is not None and is_printing(caller)


@cache
def _print_calls(code: CodeType) -> list[range]:
    """List the bytecode offsets of each call of `print`, together with those of its arguments."""
    calls, name_offsets = [], {}
    for instruction, following in pairwise(dis.get_instructions(code)):
        # A call and the name of its function start at the same place in the source.
        place = instruction.positions
        if place is None or place.col_offset is None:
            continue
        start = place.lineno, place.col_offset
        if instruction.opname == "LOAD_GLOBAL" and instruction.argval == "print":
            name_offsets[start] = instruction.offset
        elif instruction.opname.startswith("CALL") and start in name_offsets:
            calls.append(range(name_offsets[start], following.offset))
    return calls
