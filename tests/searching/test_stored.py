import json

import pytest

from counting import check, count, lower_bound, solve
from counting.paper.seeded_run import seeded_instance
from counting.searching import stored as found
from counting.searching.joins import Joins


@pytest.mark.slow
@pytest.mark.parametrize("n", range(10, 31, 2))
def test_the_best_known_schemes_are_sound_and_the_stored_ones_beat_the_staircase(n):
    scheme = found.best_known(n, 5)
    operations, staircase = count(scheme, n, 5), count("staircase", n, 5)
    assert check(scheme, n, 5) and found.best_known_counts([n, n + 1], 5) == {n: operations}
    assert lower_bound(n) < operations <= staircase and not found.best_known_counts([n], 6)
    assert (operations < staircase) == bool(found.stored(n, 5)) == (n not in (16, 18, 20, 22))
    if n <= 20:
        cost = seeded_instance(n)
        run = solve(cost, 5, scheme=scheme)
        assert (run.value, run.operations) == (solve(cost, 5, scheme=1).value, operations)


def test_a_stored_scheme_is_checked_when_used(monkeypatch):
    entry = found._entries()[0]
    monkeypatch.setattr(found, "_entries", lambda: [entry | {"joins": entry["joins"][1:]}])
    with pytest.raises(RuntimeError, match="not sound"):
        found.stored.__wrapped__(10, 5)


def test_searching_again_stores_only_what_beats_the_best_known(monkeypatch, tmp_path):
    cheap, expensive = found.stored(10, 5), Joins(12, 5).completed()
    monkeypatch.setattr(found, "STORED", tmp_path / "found.json")
    monkeypatch.setattr(found, "SEARCHED", [10, 12])
    monkeypatch.setattr(found, "_entries", list)
    monkeypatch.setattr(found, "stored", found.stored.__wrapped__)
    monkeypatch.setattr(found, "search_joins", lambda n, *_: ({10: cheap, 12: expensive}[n], False))
    found.find_again(0)
    monkeypatch.setattr(found, "_entries", lambda: json.loads(found.STORED.read_text()))
    assert (found.stored(10, 5), found.stored(12, 5)) == (cheap, None)
