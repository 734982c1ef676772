"""Convert pandas objects and masked arrays to plain arrays, respecting their labels and masks."""

from datetime import timedelta
from typing import Any

import numpy as np

from counting.support.arrays import Array
from counting.support.errors import InvalidTypeError, InvalidValueError


def plain_array(name: str, values: Any) -> Array:
    if np.ma.is_masked(values):
        place = ", ".join(map(str, np.argwhere(np.ma.getmaskarray(values))[0]))
        raise InvalidValueError(
            f"entry [{place}] of {name} is masked: give it a value with .filled(value)"
        )
    return np.asarray(values)


def columns_like_rows(matrix: Any) -> Any:
    """Sort a DataFrame's columns into the order of its rows. Return other objects unchanged."""
    if not hasattr(matrix, "columns") or not hasattr(matrix, "iloc"):
        return matrix
    # Labels are compared as text, because read_csv keeps the numbers in a header as text.
    rows, columns = ([str(label).strip() for label in axis] for axis in matrix.axes)
    if rows == columns or len(rows) != len(columns):
        return matrix
    if sorted(rows) == sorted(columns) and len(set(rows)) == len(rows):
        return matrix.iloc[:, [columns.index(row) for row in rows]]
    if _is_out_of_order(rows) or _is_out_of_order(columns):
        raise InvalidValueError(_UNMATCHED.format("are numbered differently"))
    if _says_only_position(rows) or _says_only_position(columns):
        return matrix
    if any(row in columns and row != column for row, column in zip(rows, columns, strict=True)):
        raise InvalidValueError(_UNMATCHED.format("share only some of their labels"))
    return matrix


_UNMATCHED = (
    "the rows and the columns of the matrix {}: give both the same labels, or pass .to_numpy() "
    "to read it by position"
)


def _says_only_position(labels: list[str]) -> bool:
    return labels == [str(position) for position in range(len(labels))]


def _is_out_of_order(labels: list[str]) -> bool:
    """Check for consecutive numbers in the wrong order, such as after sorting them as text."""
    numbers = [int(label) for label in labels if label.isdecimal()]
    if len(numbers) < len(labels):
        return False
    return sorted(numbers) == list(range(min(numbers), max(numbers) + 1)) != numbers


def in_mask_order(cost: Any) -> Any:
    """Sort a Series of costs by the bit masks in its index. Return other objects unchanged."""
    index = getattr(cost, "index", None)
    if not hasattr(index, "argsort") or cost.ndim != 1:
        return cost
    if cost.index.dtype.kind in "iuf":
        order = cost.index.argsort()
        if (cost.index[order] == np.arange(len(cost))).all():
            return cost.iloc[order]
        is_in_order = cost.index.is_monotonic_increasing  # a slice of a longer table
    elif all(isinstance(label, set | frozenset | tuple) for label in cost.index):
        is_in_order = cost.index.nlevels > 1 or _are_subsets_in_order(list(cost.index))
    else:
        return cost
    if not is_in_order:
        raise InvalidValueError(
            "the index of the costs is not the bit masks 0, 1, 2, ..., nor sets in that order: "
            "index it by mask, or pass .to_numpy() to read it by position"
        )
    return cost


def _are_subsets_in_order(sets: list[Any]) -> bool:
    """Check that each set is the union of the entries for its lowest task and for the rest."""
    return all(
        len(members) == mask.bit_count()
        and {*members} == {*sets[mask & -mask], *sets[mask & mask - 1]}
        for mask, members in enumerate(sets)
    )


def reject_time_span(name: str, value: Any) -> None:
    # Numpy treats the first of these as an integer.
    if isinstance(value, np.timedelta64 | timedelta):
        raise InvalidTypeError(
            f"{name} is a time span, not a number: convert it first, as with .dt.total_seconds() "
            "for a Series"
        )
