"""A file written from a known instance is read correctly or refused."""

import csv
import io
import math
import random
from collections import Counter
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sheets import random_sheet

from counting import duration_costs, tour_costs
from counting.files.instance import KINDS
from counting.support.errors import InputError

NUMBERS = st.one_of(st.integers(1, 999), st.integers(1, 99_999).map(lambda x: Decimal(x) / 100))
NAMES = ["Yard", "wash", "Times Square", "café", "мойка", "a, then b", "day care"]


@st.composite
def tables(draw):
    """Generate a kind of file, its rows, and the costs that they represent."""
    kind, size = draw(st.sampled_from([*KINDS][:-1])), draw(st.integers(3, 6))

    def numbers(how_many):
        return draw(st.lists(NUMBERS, min_size=how_many, max_size=how_many))

    labels = draw(st.sampled_from([[], NAMES[:size], list(range(size)), list(range(1, size + 1))]))
    header, rows = [], []
    if kind == "costs":
        cost = [0, *numbers(7)]
        return kind, [[x] for x in cost], cost
    if kind == "pcmax":
        times, counts = numbers(size), draw(st.permutations([2, size]))
        rows = draw(st.sampled_from([[counts, times], [[x] for x in counts + times]]))
        return kind, rows, duration_costs(times)
    if kind == "durations":
        header, rows = ["duration"], [[x] for x in numbers(size)]
        cost = duration_costs([x for (x,) in rows])
    elif kind == "points":
        header, rows = ["x", "y"], [numbers(2) for _ in range(size)]
        cost = tour_costs([[math.dist(a, b) for b in rows] for a in rows])
    else:
        header = labels or NAMES[:size]
        rows = [[x * (i != j) for j, x in enumerate(numbers(size))] for i in range(size)]
        if draw(st.booleans()):
            rows = [[rows[min(i, j)][max(i, j)] for j in range(size)] for i in range(size)]
        cost = tour_costs(rows)
    if labels:
        header, rows = (
            [draw(st.sampled_from(["name", ""])), *header],
            [[a, *row] for a, row in zip(labels, rows, strict=True)],
        )
    return kind, [header] * draw(st.booleans()) + rows, cost


@st.composite
def saved(draw, rows, says_kind):
    delimiter, mark = draw(st.sampled_from([",.", ",,", ";.", ";,", "\t.", "\t,", " .", " ,"]))
    out, end = io.StringIO(), draw(st.sampled_from(["\n", "\r\n", "\n\n"]))
    # Between spaces, a title that ends with a number has the form of a task, and --as makes it one.
    title = "Our plan" if says_kind and delimiter == " " else "Our plan for week 12"
    out.write(draw(st.sampled_from(["", "Monday" + end, title + 2 * end])))
    csv.writer(out, delimiter=delimiter, lineterminator=end).writerows(
        [str(cell).replace(".", mark) for cell in row] for row in rows
    )
    return out.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))


@pytest.mark.slow
def test_files_are_read_correctly_and_few_are_refused(instance):
    outcomes = Counter()

    @settings(max_examples=400)
    @given(tables(), st.data(), st.booleans())
    def read(table, data, says_kind):
        kind, rows, cost = table
        content = data.draw(saved(rows, says_kind))
        try:
            found = instance(content, kind=kind if says_kind else None)
        except InputError:
            outcomes["refused"] += 1
            return
        is_right = len(found.cost) == len(cost) and list(found.cost) == pytest.approx(list(cost))
        assert is_right, (content, found)
        outcomes["right"] += 1

    read()
    assert outcomes["right"] > 2 / 3 * outcomes.total()


PIECES = [
    *'0123456789,,,;;\t  \n\n\n\n"-.#:²',
    *["x", "y", "lat", "lon", "time", "task", "Total", "inf", "1e99", "p p_cmax ", "sep=", "c "],
    *["DIMENSION: 2\n", "EDGE_WEIGHT_TYPE: GEO\n", "NODE_COORD_SECTION\n", "DEPOT_SECTION\n"],
]


@pytest.mark.slow
@settings(max_examples=600)
@given(
    st.one_of(st.lists(st.sampled_from(PIECES), max_size=40).map("".join), st.text(), st.binary()),
    st.sampled_from([None, None, *KINDS]),
)
def test_no_text_gives_a_traceback(instance, content, kind):
    try:
        found = instance(content, kind=kind)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert found.tasks and str(found)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_sheet_gives_its_models_durations_or_names_the_doubt(instance, seed):
    def read(text, **options):
        found = instance(text, **options)
        return [found.cost[1 << task] for task in range(len(found.tasks))]

    rng = random.Random(seed)
    for model in (random_sheet(rng) for _ in range(100)):
        assert read(model.text, column=model.column, kind="durations") == model.durations, model
        try:
            assert read(model.text) == model.durations, model
        except ValueError as refusal:
            assert "--" in str(refusal), (model, refusal)
