import io
import json
import subprocess
import sys
import zipfile
from datetime import date, time

import openpyxl
import pandas as pd
import pytest

from counting import read_instance

TASKS = {"wash": 1.5, "dry": 20, "fold": 7}
FRAME = pd.DataFrame({"Tehtävä": list(TASKS), "Kesto": list(TASKS.values())})
ROWS = [["task", "duration"], *map(list, TASKS.items())]


def durations(found):
    return [found.cost[1 << task] for task in range(len(found.tasks))]


def workbook(*sheets, merge=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        if merge:
            sheet.merge_cells(merge)
    book.save(out := io.BytesIO())
    return out.getvalue()


def altered(content, old, new):
    source = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    assert out.getvalue() != content
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(TASKS),
        json.dumps(TASKS, indent=2).replace("\n", "\r\n").encode("utf-16"),
        json.dumps(ROWS),
        json.dumps(ROWS[1:]),
        FRAME.to_json(orient="records"),
        workbook(ROWS),
        workbook([["Notes"]], [["Monday"], [], *([None, *row] for row in ROWS)]),
        workbook([["Plan", None], *ROWS], merge="A1:B1"),
        altered(workbook([*ROWS[:3], ["fold", "=3+4"]]), b"</f><v />", b"</f><v>7</v>"),
    ],
    ids=range(9),
)
def test_named_tasks(instance, content):
    found, doubts = instance(content)
    assert (found.tasks, durations(found), doubts) == (list(TASKS), list(TASKS.values()), [])


def test_other_shapes_of_json(instance):
    assert durations(instance("[3, 1.250, 2e1]")[0]) == [3, 1.25, 20]
    assert durations(instance('{"a": 3, "a": 4}')[0]) == [3, 4]
    assert instance("[[0, 3, 4], [3, 0, 5], [4, 5, 0]]")[0].cost[3] == 12
    assert instance('[{"x": 0, "y": 0}, {"y": 4, "x": 3}]')[0].cost[1] == 10
    assert instance('{"A": 4, "B": 7, "A,B": 10}')[0].cost == [0, 4, 7, 10]


def test_other_sheets_with_numbers_draw_a_warning(instance):
    found, (doubt,) = instance(workbook(ROWS, [[1], [2]]))
    assert found.tasks == list(TASKS) and "'Sheet1'" in doubt


def test_dates_may_be_names(instance):
    content = workbook([["date", "minutes"], [date(2026, 3, 1), 5], [date(2026, 3, 2), 8]])
    assert instance(content)[0].tasks == ["2026-03-01", "2026-03-02"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"tasks": [1, 2]}', "a number for each name"),
        ("[3, null, 4]", "item 2 .* is empty"),
        ("[3, true, 4]", "line 2: 'True' is not a number"),
        ('[{"a": 1, "a": 2}]', "same key twice"),
        (workbook([*ROWS, ["iron", "=B2*2"]]), "B5 .* no stored value"),
        (workbook([*ROWS, ["iron", date(2026, 1, 5)]]), "cell B5 is a date"),
        (workbook([ROWS[0], ["iron", time(1, 30)]]), "cell B2 is a date or a time"),
        (workbook([*ROWS, ["iron", None]], merge="B4:B5"), "cell B5 is merged"),
        (workbook([*ROWS, *[["x" * 30_000 + str(at)] for at in range(40)]]), "unpacked.* 1 MB"),
        (altered(workbook(ROWS, merge="C1:D1"), b"C1:D1", b"C1:XFD1048576"), "spans over"),
        (altered(workbook(ROWS), b"<sheetData>", b"<sheet"), "cannot be opened"),
        (workbook([]), "no durations"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_are_named(instance, content, words):
    with pytest.raises(ValueError, match=words):
        instance(content)


def test_broken_json_is_not_read_as_a_table(tmp_path):
    (tmp_path / "in.json").write_text("[3,\n4,\n5,")
    with pytest.raises(ValueError, match=r"not valid JSON.* line 3"):
        read_instance(tmp_path / "in.json")


@pytest.mark.parametrize("content", [b"wash,3\r\ndry,5\r\n", workbook([[3], [5]])], ids=range(2))
def test_standard_input(content):
    command = [sys.executable, "-m", "counting", "solve", "-", "--agents", "2", "--json"]
    assert json.loads(subprocess.check_output(command, input=content))["value"] == 5
