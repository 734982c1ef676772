"""The labels and masks of an input are either used or refused, and never ignored."""

from io import StringIO
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from counting import duration_costs, solve, tour_costs

DISTANCES = [[0, 10, 1], [2, 0, 10], [10, 30, 0]]
COSTS = [0, 3, 4, 9, 5, 6, 7, 20]


@pytest.mark.parametrize("labels", [["depot", "b", "a"], [0, 1, 2], [10, 9, 11]])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_columns_are_matched_to_rows(labels, order):
    frame = pd.DataFrame(DISTANCES, labels, labels).iloc[:, list(order)]
    saved = pd.read_csv(StringIO(frame.to_csv()), index_col=0)
    assert list(tour_costs(frame)) == list(tour_costs(saved)) == [0, 12, 11, 30]


@pytest.mark.parametrize(
    ("rows", "columns"),
    [(None, [*"abc"]), ([*"abc"], None), (None, [1, 2, 3]), ([*"abc"], ["to a", "to b", "to c"])],
)
def test_labels_that_say_nothing_of_the_order_leave_it(rows, columns):
    assert tour_costs(pd.DataFrame(DISTANCES, rows, columns))[3] == 30


@pytest.mark.parametrize(("rows", "columns"), [([*"abc"], [*"bax"]), ([*"abc"], [1, 0, 2])])
def test_labels_that_contradict_the_order_are_refused(rows, columns):
    with pytest.raises(ValueError, match="to_numpy"):
        tour_costs(pd.DataFrame(DISTANCES, rows, columns))


def test_a_series_is_read_by_its_masks():
    series, expected = pd.Series(COSTS), solve(COSTS, 2)
    assert solve(series.iloc[[0, 7, 1, 2, 6, 5, 4, 3]], 2) == expected
    series.index = [frozenset(t for t in range(3) if mask >> t & 1) for mask in range(8)]
    assert solve(series, 2) == expected
    for other in series.iloc[[0, 1, 2, 4, 3, 5, 6, 7]], pd.Series(COSTS, [0, 1, 2, 4, 3, 5, 6, 9]):
        with pytest.raises(ValueError, match="index it by mask"):
            solve(other, 2)


@pytest.mark.parametrize(
    ("use", "values"),
    [(duration_costs, [1, 9]), (tour_costs, [[0, 9], [1, 0]]), (lambda c: solve(c, 1), [0, 9])],
)
def test_a_masked_entry_is_not_read(use, values):
    with pytest.raises(ValueError, match=r"1\] of .* is masked"):
        use(np.ma.masked_equal(values, 9))
    assert use(np.ma.masked_equal(values, 77))


def test_a_masked_diagonal_is_ignored_as_any_other():
    assert tour_costs(np.ma.masked_equal(DISTANCES, 0))[3] == 30


def test_a_set_of_tasks_is_refused_where_order_matters():
    with pytest.raises(TypeError, match="no order"):
        solve(duration_costs([3, 4]), 2, tasks={"a", "b"})
    assert solve(len, 2, tasks={"a", "b"}).value == 1


@pytest.mark.parametrize("use", [duration_costs, lambda costs: solve(costs, 1)])
@pytest.mark.parametrize("form", [pd.Series, list, np.array])
def test_time_spans_say_what_to_convert_them_to(use, form):
    with pytest.raises(TypeError, match="total_seconds"):
        use(form(pd.to_timedelta([0, 5], "min")))


@pytest.mark.parametrize("durations", [[40, 3, 2, 1], [40, 3, 2]])
def test_durations_given_as_costs_point_to_duration_costs(durations):
    with pytest.raises(ValueError, match="use duration_costs"):
        solve(durations, 2)


def test_a_series_with_text_labels_is_read_by_position():
    labels = ["none", "a", "b", "ab", "c", "ac", "bc", "abc"]
    assert solve(pd.Series(COSTS, labels), 2).value == solve(COSTS, 2).value == 6
