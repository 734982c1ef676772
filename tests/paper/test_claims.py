import random
import re
from fractions import Fraction
from math import comb

import mpmath
import pytest

from counting import count, gain
from counting.paper import claims as module
from counting.paper.claims import claims, first_above_four, paper_counts_up_to, tail
from counting.paper.evidence import gather_evidence


def cases(claim):
    """Map each range of agents in a claim's evidence to its range of tasks."""
    text = claim.evidence["Computed exactly"].replace("$n$ = ", "").replace(" $n$", "")
    return dict(re.findall(r"^- .* = (.*), at (.*)", text, re.M))


def test_the_claims():
    exceeds, grows, saves, equal, _ = claims(gather_evidence([10, 30, 100], 5, 10), 5)
    assert re.findall(r"\d+", exceeds.verdict) == ["6", "5", "15", "2013", "3", "765", "3", "878"]
    assert cases(exceeds) == {"2 to 4": "no", "5": "15 to 282", "6 to 282": "every"}
    assert "$n = 14$" in exceeds.evidence["With the printed variant"]
    assert re.findall(r"\d+", grows.verdict)[:3] == ["4", "3", "5"]
    assert cases(grows) == {"3": "4, 5", "4 to 282": "no"}
    assert "falls at $n$ = 6, 7 and" in grows.evidence["With the printed variant"]
    assert cases(saves) == {"2, 3": "no", "4 to 282": "every"}
    assert re.search(r"1\.12586\D* 10\D* 1\.02422\D* 30", saves.evidence["Computed exactly"])
    assert "two arrays" in saves.evidence["Memory"] and "memory" not in saves.verdict
    assert "true in every run" in equal.verdict and re.findall(r"\d+", equal.evidence["Runs"]) == [
        "10"
    ]


def test_from_which_size_the_gain_exceeds_four():
    assert [first_above_four(N) for N in range(2, 8)] == [None, None, None, 15, 6, 7]


def test_the_quick_counts_are_the_counts():
    generator = random.Random(0)
    for N in [*range(2, 9), *generator.sample(range(9, 282), 6), 282]:
        for n in N, generator.randint(N, 282), 282:
            assert paper_counts_up_to(282)[N][n] == tuple(
                count(scheme, n, N) for scheme in (1, 3, 4)
            )


def test_the_intervals_hold_the_two_sides():
    n, left, right, left_factor, right_factor = tail()

    def sides(n):
        b3, b4 = ((1 + j / mpmath.root((j - 1) ** (j - 1), j)) / 3 for j in (3, 4))
        small = b3 ** (n + 1) + n * b4 ** (n + 1) + 3 * (mpmath.mpf(2) / 3) ** n
        values = (
            mpmath.sqrt(3) / (2 * mpmath.pi) * mpmath.beta(n + 1, 1.5),
            2 * small + mpmath.mpf(4) / 3 ** (n + 1),
        )
        return [Fraction(str(value)) for value in values]

    with mpmath.workdps(50):
        before, now, after = map(sides, (n - 1, n, n + 1))
    assert n == 282 and before[0] < before[1]
    assert now[1] <= right < left <= now[0] < left * (1 + Fraction(1, 10**9))
    assert (
        after[1] / now[1] <= right_factor < left_factor <= after[0] / now[0] + Fraction(1, 10**40)
    )


def test_the_steps_of_the_proof_on_exact_numbers():
    def t(n):
        return Fraction(sum(comb(n, 2 * k) * comb(2 * k, k) for k in range(n // 2 + 1)), 3**n)

    for n in 3, 10, 100, 282, 400:
        drop = mpmath.sqrt(3) / (2 * mpmath.pi) * mpmath.beta(n + 1, 1.5) - 4 / 3 ** (n + 1)
        assert float(t(n) - t(n + 1)) >= drop
        excess = Fraction(count(4, n, n), 3**n) - (1 + t(n)) / 2
        assert 0 <= excess <= (2 / 3) ** n + (2.88989 / 3) ** n + (n - 1) * (2.75477 / 3) ** n


def test_what_the_claims_call_proved_holds_where_checked():
    for n in range(3, 120):
        assert all(gain(n, N) < 2 * (N - 2) for N in range(3, min(n, 12) + 1))
        assert gain(n, 2) == 1
        for N in 2, 3:
            excess = sum(comb(n, k) for k in range(n // N + 1, n + 1))
            assert count(4, n, N) - count(3, n, N) == excess


def test_a_stored_timing_is_checked_against_the_count(monkeypatch, tmp_path):
    altered = module.TIMINGS.read_text().replace("847305386659", "847305386658")
    (path := tmp_path / "timings.json").write_text(altered)
    monkeypatch.setattr(module, "TIMINGS", path)
    with pytest.raises(RuntimeError, match="classical"):
        module.stored_timings()
