"""The claims of Ivanko (2013), each with a verdict and its evidence, as Markdown.

Everything that the text calls computed is computed here. The proofs are in the article's appendix A
and in docs/mathematics.md. The times are stored.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from operator import add
from pathlib import Path
from typing import Any, NamedTuple

from mpmath.ctx_iv import MPIntervalContext

from counting.counts.exact import WORK_MEASURES, count
from counting.counts.gain import gain
from counting.paper import printed
from counting.paper.evidence import CONFIRMED, Evidence
from counting.schemes.scheme import SKIP_SMALL, SMALL_BLOCK, Scheme, plan
from counting.solver import reference
from counting.support.digits import format_ranges, rounded_down, rounded_up, truncated
from counting.support.errors import InternalError

CLAIMED_GAIN = 4
VARIANT = "meet-in-middle-printed"
RUN_TASKS = 7  # a run in plain Python of this size takes a few milliseconds
TIMINGS = Path(__file__).with_name("timings.json")  # from `python -m benchmarks.kernel --store`
LAST_TRIED = 1000


class Claim(NamedTuple):
    title: str
    statement: str  # the claim of Ivanko (2013), in our words
    verdict: str
    evidence: dict[str, str]  # by kind: computed, proved, run


class LargeSizeBound(NamedTuple):
    """The inequality at n = `start`, and the factors by which its sides shrink from there."""

    start: int
    left: Fraction  # a lower bound
    right: Fraction  # an upper bound
    left_factor: Fraction  # a lower bound
    right_factor: Fraction  # an upper bound


class PaperCounts(NamedTuple):
    classical: int
    small_block: int
    meet_in_middle: int


def claims(rows: list[Evidence], agents: int) -> list[Claim]:
    return [
        _claim_gain_exceeds_four(),
        _claim_gain_grows(),
        _claim_middle_layer_saves(rows, agents),
        _claim_equal_layers(rows),
        _claim_other_work(),
    ]


def first_above_four(agents: int, scheme: str = "meet-in-middle") -> int | None:
    if agents <= 4:
        return None
    return next(n for n in range(agents, agents + tail().start) if gain(n, agents, scheme) > 4)


def _list_sizes_by_agents(
    test: Callable[[Mapping[int, PaperCounts]], list[int]], least_agents: int
) -> str:
    """List the n at which the test holds, grouping the values of N that have the same list."""
    agents_by_sizes = defaultdict(list)
    for N, counts in paper_counts_up_to(tail().start).items():
        if least_agents <= N:
            sizes = test(counts)
            some = f"$n$ = {format_ranges(sizes)}" if sizes else "no $n$"
            agents_by_sizes["every $n$" if sizes == list(counts) else some].append(N)
    return "".join(
        f"\n- for $N$ = {format_ranges(agents)}, at {sizes}"
        for sizes, agents in agents_by_sizes.items()
    )


def _claim_gain_exceeds_four() -> Claim:
    def above(counts: Mapping[int, PaperCounts]) -> list[int]:
        return [n for n, of in counts.items() if of.classical > 4 * of.meet_in_middle]

    start, N = tail().start, printed.AGENTS
    below = [ratio for *_, ratio in printed.TABLE.values() if Fraction(ratio) <= CLAIMED_GAIN]
    always = next(agents for agents in range(N, start) if first_above_four(agents) == agents)
    return Claim(
        "The gain exceeds 4",
        "Ivanko (2013) says that using the symmetry between the agents reduces the operation "
        "count by a factor of more than 4.",
        f"True with {always} or more agents, and with {N} agents from {first_above_four(N)} tasks. "
        "False at every other size. The table of Ivanko (2013) itself prints "
        f"{' and '.join(below)} in its first rows, so the claim may be meant for larger sizes.",
        {
            "Computed exactly": rf"Among all $2 \le N \le n \le {start}$, the gain exceeds 4:"
            f"\n{_list_sizes_by_agents(above, 2)}",
            "Proved": r"For $N \ge 3$ the gain is below $2(N - 2)$ and tends to it. From "
            f"$n = {start}$ it grows, and is above $(N - 2)/2$. That settles every larger size.",
            "With the printed variant": f"With {N} agents, its gain first exceeds 4 at "
            f"$n = {first_above_four(N, VARIANT)}$.",
        },
    )


def _claim_gain_grows() -> Claim:
    def stalls(counts: Mapping[int, PaperCounts]) -> list[int]:
        return [
            n
            for (_, before), (n, now) in pairwise(counts.items())
            if now.classical * before.meet_in_middle <= before.classical * now.meet_in_middle
        ]

    start, left, right, left_factor, right_factor = tail()
    by_agents = {N: stalls(counts) for N, counts in paper_counts_up_to(start).items() if N >= 3}
    exceptions = {N: sizes for N, sizes in by_agents.items() if sizes}
    verdict = f"True with {max(exceptions) + 1} or more agents" + "".join(
        f", and with {N} agents from {sizes[-1]} tasks" for N, sizes in exceptions.items()
    )
    N, sizes = printed.AGENTS, range(printed.AGENTS, start + 1)
    gains = {n: gain(n, N, VARIANT) for n in sizes}
    falls = [n for n in sizes[1:] if gains[n] <= gains[n - 1]]
    return Claim(
        "The gain grows with the number of tasks",
        "Ivanko (2013) says that the gain only increases as the problem gets larger.",
        f"{verdict}. With 2 agents the gain is always 1.",
        {
            "Computed exactly": rf"Among all $3 \le N \le n \le {start}$, the gain is no larger "
            f"than at $n - 1$:\n{_list_sizes_by_agents(stalls, 3)}",
            "Proved": "Let $B$ be Euler's beta function, and let "
            "$b_j = 1 + j/(j-1)^{(j-1)/j}$, so that layer $j$ takes at most $b_j^n$ operations. "
            r"For every $N \ge 3$, the gain grows from $n$ to $n + 1$ if"
            "\n\n```math\n"
            r"\frac{\sqrt{3}}{2\pi} B\left(n+1, \frac{3}{2}\right) > 2 "
            r"\left(\frac{b_3}{3}\right)^{n+1}"
            r" + 2n \left(\frac{b_4}{3}\right)^{n+1} + 6 \left(\frac{2}{3}\right)^n + "
            r"\frac{4}{3^{n+1}}."
            "\n```",
            "Computed with intervals": f"At $n = {start}$ the left side is at least "
            f"{rounded_down(left)} and the right side is at most {rounded_up(right)}. "
            f"Each further task multiplies the left side by at least {rounded_down(left_factor)}, "
            f"and the right side by at most {rounded_up(right_factor)}. So the inequality "
            "holds from there on, and every size is covered.",
            "With the printed variant": f"With {N} agents, its gain falls at "
            f"$n$ = {format_ranges(falls)} and at no other $n$ up to {start}. It goes "
            f"{', '.join(truncated(gains[n], 4) for n in sizes[:4])} at $n$ = "
            f"{format_ranges(sizes[:4])}.",
        },
    )


def _claim_middle_layer_saves(rows: list[Evidence], agents: int) -> Claim:
    def cheaper(counts: Mapping[int, PaperCounts]) -> list[int]:
        return [n for n, of in counts.items() if of.meet_in_middle < of.small_block]

    tables = paper_counts_up_to(tail().start)
    exceptions = [N for N, counts in tables.items() if cheaper(counts) != list(counts)]
    samples = ", ".join(
        truncated(Fraction(row.counts["small-block"], row.counts["meet-in-middle"]), 5)
        + f" at $n = {row.n}$"
        for row in rows
        if row.n in (rows[0].n, rows[len(rows) // 2].n, rows[-1].n)
    )
    return Claim(
        "Stopping at the middle layer saves work",
        "Ivanko (2013) lists meet in the middle among the techniques that reduce the computation.",
        f"True with {max(exceptions) + 1} or more agents at every size that we tried, which is up "
        f"to {tail().start} tasks. The fraction of the operations that it saves tends to 0 as $n$ "
        "grows, and with 2 or 3 agents it takes more operations than small blocks.",
        {
            "Computed exactly": rf"Among all $2 \le N \le n \le {tail().start}$, meet in the "
            "middle takes fewer operations than small blocks, the scheme before it:\n"
            f"{_list_sizes_by_agents(cheaper, 2)}\n\nWith {agents} agents, the count of small "
            f"blocks divided by that of meet in the middle is {samples} (truncated).",
            "Proved": r"For $N \ge 3$ the ratio of the two counts tends to 1. For $N = 2$ and "
            "$N = 3$, meet in the middle takes more operations.",
            "Memory": r"A solver that keeps every layer stores $\lfloor (N + 1)/2 \rfloor$ layers "
            "with meet in the middle, instead of $N - 1$. Ivanko (2013) asks only for the optimal "
            "value, and for that two arrays suffice in all four schemes, so it saves no memory.",
        },
    )


def _claim_equal_layers(rows: list[Evidence]) -> Claim:
    both = SKIP_SMALL, SMALL_BLOCK
    ran = [row.n for row in rows if row.run_status(*both) == CONFIRMED]
    recorded = [r.n for r in rows if r.record_status(*both) == CONFIRMED and r.n not in ran]
    places = [
        f"{kind} at $n$ = {format_ranges(sizes)}"
        for kind, sizes in (("in runs made for this report", ran), ("in recorded runs", recorded))
        if sizes
    ]
    verdict, found = "Proved there. Not tested: no run compared them.", "None."
    if places:
        verdict = "Proved there, and true in every run that compared them."
        found = f"On one instance of each size, they are identical {' and '.join(places)}."
    if failed := [row.n for row in rows if row.faults()]:
        verdict = f"Not confirmed: the checks fail at $n$ = {format_ranges(failed)}."
    return Claim(
        "Trying only small blocks loses nothing",
        "Proposition 1 of Ivanko (2013) proves that skip small sets and small blocks compute "
        "the same layers, and Proposition 2 that meet in the middle then finds the optimum.",
        verdict,
        {"Runs": found},
    )


def _claim_other_work() -> Claim:
    timings = stored_timings()
    n, N = timings.tasks, timings.agents
    in_time = truncated(timings.gain_in_time("classical", "meet-in-middle"), 1)
    in_operations, in_comparisons = (truncated(gain(n, N, measure=m), 4) for m in WORK_MEASURES)
    return Claim(
        "Other work is proportional to the count",
        "Ivanko (2013) counts only the max operations, and assumes that all other work is "
        "proportional to their number.",
        f"Almost exactly true of the mins. With {n} tasks and {N} agents, the gain is "
        f"{in_operations} in operations and {in_comparisons} in comparisons, which are maxes and "
        "mins together, and both have the same limit. A small run confirms how we count them. "
        "Only roughly true of the time: a stored benchmark of our vectorized solver has a gain "
        f"of {in_time} at that size.",
        {
            "Run": f"With {RUN_TASKS} tasks, both counts of comparisons are compared "
            "with a run on values that count their own comparisons.",
            "Measured": "The times are stored from `python -m benchmarks.kernel`, on "
            f"{timings.processor}. The ratio depends on the processor and on the implementation.",
        },
    )


class Timings(NamedTuple):
    tasks: int
    agents: int
    processor: str
    runs: dict[str, tuple[float, int]]  # the seconds and the tally of each scheme

    def gain_in_time(self, baseline: str, other: str) -> Fraction:
        return Fraction(self.runs[baseline][0]) / Fraction(self.runs[other][0])


def stored_timings() -> Timings:
    timings = Timings(**json.loads(TIMINGS.read_text("utf-8")))
    for name, (_, tally) in timings.runs.items():
        if tally != count(name, timings.tasks, timings.agents):
            raise InternalError(f"the stored timing of {name} is of a run with another tally")
    return timings


def tally_comparisons(scheme: Scheme, tasks: int, agents: int) -> int:
    """Run the reference solver on values that count their own comparisons."""
    tally = 0

    class Value(int):
        def __lt__(self, other: int) -> bool:
            nonlocal tally
            tally += 1
            return int(self) < int(other)

        def __gt__(self, other: int) -> bool:
            return Value(other) < self

    reference.run(plan(scheme, agents, tasks), [Value(7 * K % 5) for K in range(1 << tasks)])
    return tally


@cache
def tail() -> LargeSizeBound:
    """Find the least n from which interval arithmetic proves the inequality for all larger n."""
    iv = MPIntervalContext()
    b3, b4 = ((1 + j / iv.mpf(j - 1) ** (iv.mpf(j - 1) / j)) / 3 for j in (3, 4))
    third = iv.mpf(1) / 3
    left = iv.sqrt(3) / (2 * iv.pi) * 2 / 3  # at n = 0, as B(1, 3/2) = 2/3
    for n in range(1, LAST_TRIED):
        left = left * (2 * n) / (2 * n + 3)
        layers = b3 ** (n + 1) + n * b4 ** (n + 1)
        right = 2 * layers + 6 * (2 * third) ** n + 4 * third ** (n + 1)
        if not left > right:
            continue
        found = LargeSizeBound(
            n,
            _endpoints(left)[0],
            _endpoints(right)[1],
            Fraction(2 * n + 2, 2 * n + 5),
            max(_endpoints(factor)[1] for factor in (b3, b4 * (n + 1) / n, 2 * third)),
        )
        if found.left > found.right and found.left_factor > found.right_factor:
            return found
    raise InternalError(f"the inequality holds at no n below {LAST_TRIED}")


def _endpoints(interval: Any) -> list[Fraction]:
    return [(-1) ** sign * int(man) * Fraction(2) ** exp for sign, man, exp, _ in interval._mpi_]


@cache
def paper_counts_up_to(last: int) -> dict[int, dict[int, PaperCounts]]:
    """Compute (6) and (7) for all 2 <= N <= n <= last. This is much faster than `count`."""
    pascal = [[1]]
    for _ in range(last):
        pascal.append(list(map(add, [0, *pascal[-1]], [*pascal[-1], 0])))
    partial_sums = [list(accumulate(row)) for row in pascal]

    def layer(n: int, j: int) -> int:
        """Compute L(n, j) by the size k of K1. K2 is any disjoint set that makes K large enough."""
        total = partial_sums[n][n] - partial_sums[n][j - 1]
        for k in range(1, n // j + 1):
            total += pascal[n][k] * partial_sums[n - k][n - j * k]
        return total

    layers_up_to = {1: [0] * (last + 1)}  # L(n, 2) + ... + L(n, j), for each n
    for j in range(2, last):
        below = layers_up_to[j - 1]
        layers_up_to[j] = below[:j] + [below[n] + layer(n, j) for n in range(j, last + 1)]
    twos, threes = ([base**n for n in range(last + 1)] for base in (2, 3))
    return {
        N: {
            n: PaperCounts(
                twos[n] + (N - 2) * threes[n],
                partial_sums[n][n // N] + layers_up_to[N - 1][n],
                twos[n] + layers_up_to[(N - 1) // 2 + 1][n],
            )
            for n in range(N, last + 1)
        }
        for N in range(2, last + 1)
    }
