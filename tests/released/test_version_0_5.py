"""What version 0.5.0 (17f525f) added, as a user's program sees it. It wrote the data files here."""

import pickle
from pathlib import Path

import pytest

import counting
from counting import N, n


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(Path(__file__).with_name("objects-0.5.0.pickle").read_bytes())


def test_pickled_formulas_evaluate(stored):
    for name, general in stored["formulas"].items():
        assert general.subs({n: 10, N: 5}).doit() == counting.count(name, 10, 5)
    assert stored["gain"].subs(n, 10) == counting.gain(10, 5)
    assert stored["series"] == counting.asymptotic_gain(5, terms=3)


def test_pickled_traces(stored):
    monotone_only, correct, greedy = stored["traces"]
    assert (monotone_only.operations, monotone_only.sound_if_monotone) == (14, True)
    assert (correct.operations, correct.sound, correct.counterexample) == (16, True, None)
    assert (greedy.sound, greedy.counterexample) == (False, [1, 2, 1, 2])
    assert "14" in str(monotone_only) and "16" in str(correct) and "[1, 2, 1, 2]" in str(greedy)


def test_other_pickles(stored):
    assert counting.count(stored["scheme"], 10, 5) == 11186
    assert stored["verdict"] == counting.check("staircase", 6, 3)
    assert stored["solution"] == counting.solve([0, 3, 4, 9], 2)


def test_the_columns_of_a_breakdown(stored):
    now = counting.breakdown("staircase", 10, 5).to_dict("list")
    assert list(now.items()) == list(stored["breakdown"].items())
