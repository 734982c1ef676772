"""Every row and number of a file is either used or reported."""

import json
import re
from collections import Counter

import pytest
from files.test_structured import workbook
from hypothesis import given, settings
from hypothesis import strategies as st

from counting.files import durations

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


@pytest.mark.slow
def test_a_number_that_is_planted_anywhere_changes_the_instance_or_is_reported(instance):
    outcomes = Counter()

    def meaning(found):
        return list(found.tasks), found.depot, list(found.cost)

    @settings(max_examples=600)
    @given(st.sampled_from(list(TABLES)), st.sampled_from(WRITERS), st.data())
    def plant(kind, write, data):
        rows, at = TABLES[kind], data.draw(st.integers(0, len(TABLES[kind])))
        start = data.draw(st.sampled_from([[], ["note"], ["# note"], ["# 2 pump"], None]))

        def planted(number):
            if start is None:  # in a column of its own
                return [[*row, number + i if i else "other"] for i, row in enumerate(rows)]
            return [*rows[:at], [*start, number], *rows[at:]]

        try:
            (found, doubts), (other, _) = (instance(write(planted(PLANTED + d))) for d in (0, 100))
        except ValueError:
            outcomes["refused"] += 1
            return
        outcomes[outcome := "used" if meaning(found) != meaning(other) else "reported"] += 1
        if outcome == "reported":
            assert "not used" in str(found), (planted(PLANTED), write, found)
            assert start is None or doubts

    plant()
    assert min(outcomes["used"], outcomes["reported"]) > 50


def test_a_row_that_a_reader_overlooks_is_reported(instance, monkeypatch):
    split = durations.header_and_body
    monkeypatch.setattr(durations, "header_and_body", lambda s: (split(s)[0], split(s)[1][1:], []))
    found, (doubt,) = instance("task,duration\na,3\nb,4\nc,9")
    assert found.tasks == ["b", "c"] and "line 2" in doubt and "line 2" in str(found)


@pytest.mark.parametrize("kind", TABLES)
def test_a_clean_file_has_nothing_unused(instance, kind):
    for write in WRITERS[0], json.dumps, workbook:
        assert "not used" not in str(instance(write(TABLES[kind]), kind=kind)[0])


def test_other_columns_and_what_follows_the_end_of_a_tsplib_file_are_reported(instance, root):
    found, doubts = instance("task,retries,duration\na,1,3\nb,2,5")
    assert not doubts and re.findall(r"\d+", str(found).split("not used")[1]) == ["2", "2", "3"]
    text = (root / "examples/deliveries.tsp").read_text()
    (doubt,) = instance(text + "16 40 40\n")[1]
    assert f"line {text.count(chr(10)) + 1}" in doubt
