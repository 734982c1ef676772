import csv
import io
import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import NAMES, fixed, partitions

import counting
from counting import Step, breakdown, count, lower_bound, table


def layer(n, j):
    return sum(comb(n, i) * sum(comb(i, k) for k in range(i // j + 1)) for i in range(j, n + 1))


@pytest.mark.parametrize("n", [5, 6, 17, 40, 401])
def test_counts_equal_the_double_sums(n):
    L = {j: layer(n, j) for j in (2, 3, 4)}
    assert count(1, n, 5) == 2**n + 3 * 3**n
    assert count(3, n, 5) == sum(comb(n, k) for k in range(n // 5 + 1)) + sum(L.values())
    assert count(4, n, 5) == 2**n + L[2] + L[3]
    difference = count(4, n, 5) - count("meet-in-middle-printed", n, 5)
    assert difference == 2 ** (n + 1) - 2 - 2 * n - comb(n, 2)


@given(st.integers(3, 60), st.fractions(0, 1, max_denominator=9), st.integers(0, 9), st.booleans())
def test_any_share_equals_its_double_sum(n, share, min_size, anchored):
    scheme = fixed(Step(1, 1, min_size=min_size, share=share, anchored=anchored), Step(1, 2))
    expected = sum(
        comb(n, i) * comb(i - anchored, k - anchored)
        for i in range(min_size, n + 1)
        for k in range(anchored, int(share * i) + 1)
    )
    assert breakdown(scheme, n, 3).operations.tolist() == [expected, 2**n]


def test_known_values_at_thirty_tasks():
    assert table([30], 5, ["anchored", "pinned", 4]).loc[30].tolist() == [
        49566920523326,
        41288716431577,
        128703969893682,
    ]


def test_pinned_is_cheaper_than_anchored_from_eighteen_tasks():
    cheaper = [n for n in range(5, 100) if count("pinned", n, 5) < count("anchored", n, 5)]
    assert cheaper == list(range(18, 100))


@pytest.mark.parametrize("n", range(1, 9))
def test_lower_bound_counts_partitions_into_two_or_three_blocks(n):
    assert lower_bound(n) == len(partitions(n, 3)) - 1


@pytest.mark.parametrize("name", NAMES)
def test_one_agent_needs_no_operation(name):
    assert count(name, 7, 1) == 0
    assert breakdown(name, 7, 1).empty


def test_numpy_integers_do_not_overflow():
    assert count(np.int8(1), np.int8(100), np.uint8(5)) == 2**100 + 3**101
    assert lower_bound(np.int16(100)) == (3**99 - 1) // 2
    assert table(np.arange(38, 41), np.int64(5)).loc[40, "classical"] == 2**40 + 3**41


def test_frames_keep_and_print_every_digit():
    frame = table([10, 39, 10_000], 5, "classical")
    expected = [2**n + 3 ** (n + 1) for n in frame.index]
    assert frame.classical.tolist() == expected
    assert str(Decimal(expected[-1])) in frame.to_csv()
    assert str(expected[1]) in repr(frame)
    assert sum(breakdown(1, 10_000, 5).operations) == expected[-1]


def test_command_keeps_every_digit_in_csv_and_json(cli):
    arguments = "count", "--tasks", 10_000, "--agents", 5, "--scheme", 1, "--format"
    expected = Decimal(2**10_000 + 3**10_001)
    assert json.loads(cli(*arguments, "json")[1], parse_int=Decimal) == [
        {"n": 10_000, "classical": expected}
    ]
    assert list(csv.reader(io.StringIO(cli(*arguments, "csv")[1])))[1] == ["10000", str(expected)]
    for format in "text", "md", "tex":
        out = cli(*arguments, format)[1]
        assert "4.894" in out and "4771" in out and "csv or json" in out


def test_the_limits_allow_what_they_state():
    assert count(1, 100_000, 5) == 2**100_000 + 3**100_001
    assert count("anchored", 1000, 1000) == 2**999 + sum((3**m - 1) // 2 for m in range(2, 1000))


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("fast", 5, 2), ValueError, "choose from classical"),
        ((5, 5, 2), ValueError, "1 to 4"),
        ((1.0, 5, 2), TypeError, "a scheme is"),
        ((1, 4, 5), ValueError, "more agents"),
        ((1, 0, 1), ValueError, "at least 1"),
        ((1, 5, -1), ValueError, "at least 1"),
        ((1, 5.5, 2), TypeError, "whole number"),
        ((1, Fraction(9, 2), 2), TypeError, "whole number"),
        ((1, True, 1), TypeError, "whole number"),
        ((1, 10**6, 5), ValueError, "past the limit"),
        ((1, 10**5000, 5), ValueError, "past the limit"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        count(*arguments)


def test_counting_loads_no_heavy_library():
    program = (
        "import sys, counting.cli\n"
        "counting.cli.main('count --tasks 20 --agents 5'.split())\n"
        "print(sorted({'sympy', 'matplotlib', 'numba', 'pandas', 'numpy'} & set(sys.modules)))"
    )
    out = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert "10461401779" in out and out.endswith("[]\n")


def test_the_gain_is_exact():
    assert counting.gain(10, 5) == Fraction(178171, 49297)
    assert counting.gain(10, 3, "staircase") == Fraction(2**10 + 3**10, (3**9 - 1) // 2)
    with pytest.raises(ValueError, match="no operation"):
        counting.gain(10, 1)
