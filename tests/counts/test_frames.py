import csv
import dataclasses
import math

import openpyxl
import pandas as pd
import pytest

from counting import Step, breakdown, count, format_table, gain, plot_ratio_by_agents, table


def test_several_numbers_of_agents(cli):
    frame = table([4, 10], [3, 5], [1, 4])
    assert frame.index.tolist() == [(3, 4), (3, 10), (5, 10)]
    assert frame.loc[3].equals(table([4, 10], 3, [1, 4]))
    out = cli(
        "count", "--tasks", 4, 10, "--agents", "3..5..2", "--scheme", 1, 4, "--format", "csv"
    )[1]
    assert out == format_table(frame, "csv") and out.splitlines()[-1] == "5,10,178171,49297"
    out = cli("gain", "--tasks", 10, "--agents", "3..4", 5, "--format", "csv")[1]
    assert next(csv.reader([out.splitlines()[0]])) == ["n", "N = 3", "N = 4", "N = 5"]
    assert cli("count", "--tasks", 4, 10, "--agents", 5)[0] == 2
    for tasks, agents in (4, [5, 6]), (4, []), (range(100, 3000), range(2, 90)):
        with pytest.raises(ValueError):
            table(tasks, agents)


def test_with_one_size_the_agents_are_on_the_horizontal_axis():
    curve, limit = plot_ratio_by_agents(30, range(3, 31)).lines
    assert list(curve.get_xdata()) == list(limit.get_xdata()) == list(range(3, 31))
    assert list(curve.get_ydata()) == [float(gain(30, N)) for N in range(3, 31)]
    assert list(limit.get_ydata()) == [2 * (N - 2) for N in range(3, 31)]
    assert len(plot_ratio_by_agents(30, [3, 4], labels=["three", "four"]).lines) == 4


def test_a_breakdown_by_size():
    frame = breakdown("staircase", 50, 5, by="size").set_index(
        ["layer", "tasks in K1", "tasks in K2"]
    )
    assert frame.operations.sum() == count("staircase", 50, 5)
    assert (frame.operations[5, 2, 48], frame.operations[5, 50, 0]) == (49, 0)
    for tasks, by in (1000, "size"), (10, "layer"):
        with pytest.raises(ValueError):
            breakdown(4, tasks, 5, by=by)


def test_a_breakdown_leads_with_the_operations_and_has_every_field():
    fields = {field.name for field in dataclasses.fields(Step)}
    layer, operations, *others = breakdown(4, 10, 5).columns
    assert (layer, operations, set(others)) == ("layer", "operations", fields)


def test_latex_in_a_label_is_kept_only_on_request():
    frame = pd.DataFrame({"the gain for $N = 3$": [1]}, index=pd.Index([r"$\alpha$"], name="x"))
    for format in "tex", "md":
        kept = format_table(frame, format, escape=False)
        assert "the gain for $N = 3$" in kept and r"$\alpha$" in kept
        assert r"\$N" in format_table(frame, format)


def test_a_plot_has_every_column_and_a_workbook_every_digit(tmp_path):
    counts = table(range(10, 41), 5)
    assert len(counts.plot().lines) == len(counts.loc[20:].T.T.plot.line().lines) == 8
    assert counts.classical.plot().lines[-1].get_ydata()[-1] == float(count(1, 40, 5))
    counts.loc[[10, 38]].to_excel(tmp_path / "a.xlsx")
    _, small, large = openpyxl.load_workbook(tmp_path / "a.xlsx").active.values
    assert (small[1], large[1]) == (178171, str(count(1, 38, 5)))
    with pytest.raises(ValueError, match="float"):
        table(700, 5).plot()
    assert len(table(700, 5).map(math.log10).plot().lines) == 8
