"""Every row and number of a file is either used or reported."""

import json
from collections import Counter

import pytest
from files.test_structured import workbook
from hypothesis import given, settings
from hypothesis import strategies as st

TABLES = {
    "durations": [["task", "duration"], ["a", 31], ["b", 17], ["c", 22], ["d", 45]],
    "points": [["name", "x", "y"], ["a", 11, 52], ["b", 43, 14], ["c", 25, 36]],
    "matrix": [["", "a", "b", "c"], ["a", 0, 12, 19], ["b", 13, 0, 27], ["c", 18, 26, 0]],
    "costs": [["set", "cost"], ["A", 14], ["B", 17], ["A|B", 29]],
    "pcmax": [[2, 3], [31, 17, 22]],
}
WRITERS = [
    *(lambda rows, d=d: "\n".join(d.join(map(str, row)) for row in rows) for d in ",;\t "),
    json.dumps,
    workbook,
]
PLANTED = 7919


def test_a_number_that_is_planted_anywhere_changes_the_instance_or_is_reported(instance):
    outcomes = Counter()

    def meaning(found):
        return list(found.tasks), found.depot, list(found.cost)

    @settings(max_examples=250)
    @given(st.sampled_from(list(TABLES)), st.sampled_from(WRITERS), st.data())
    def plant(kind, write, data):
        rows, at = TABLES[kind], data.draw(st.integers(0, len(TABLES[kind])))
        start = data.draw(st.sampled_from([[], ["note"], ["# note"], ["# 2 pump"], None]))

        def planted(number):
            if start is None:  # in a column of its own
                return [[*row, number + i if i else "other"] for i, row in enumerate(rows)]
            return [*rows[:at], [*start, number], *rows[at:]]

        try:
            found, other = (instance(write(planted(PLANTED + d))) for d in (0, 100))
        except ValueError:
            outcomes["refused"] += 1
            return
        outcomes[outcome := "used" if meaning(found) != meaning(other) else "reported"] += 1
        assert outcome == "used" or "not used" in str(found), (planted(PLANTED), write, found)

    plant()
    assert min(outcomes["used"], outcomes["reported"]) > 3


@pytest.mark.parametrize("kind", TABLES)
def test_a_clean_file_has_nothing_unused(instance, kind):
    for write in WRITERS[0], json.dumps, workbook:
        assert "not used" not in str(instance(write(TABLES[kind]), kind=kind))


def test_other_columns_and_what_follows_the_end_of_a_tsplib_file_are_reported(instance, root):
    assert "'retries'" in str(instance("task,retries,duration\na,1,3\nb,2,5")).split("not used")[1]
    text = (root / "examples/deliveries.tsp").read_text()
    assert str(instance(text + "16 40 40\n")).endswith(f"line {text.count(chr(10)) + 1}")
