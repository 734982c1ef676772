"""What version 0.3.0 added, as a user's program sees it. That version wrote the data files here."""

import pickle
from pathlib import Path

import counting
from counting import Step
from counting.paper.record_file import read_record

HERE = Path(__file__).parent


def test_its_record_opens():
    assert [run.tally for run in read_record(HERE / "record-0.3.0.csv")][:2] == [793, 492]


def test_pickles():
    stored = pickle.loads((HERE / "objects-0.3.0.pickle").read_bytes())
    assert stored["step"] == Step(1, 2, first=1)
    assert stored["verdict"] == counting.check("staircase", 6, 3)
    assert counting.count(stored["scheme"], 10, 5) == 11186
    assert counting.check(stored["found"].scheme, 7, 4) and "operations" in str(stored["found"])
    assert stored["threshold"] == counting.threshold_solve([0, 3, 4, 9], 2)
    assert stored["report"].ok and "tallied" in str(stored["report"])
    assert counting.solve(stored["instance"].cost, 2).value == 102.5
    assert stored["formula"].subs({counting.n: 10, counting.N: 5}).doit() == 49297
