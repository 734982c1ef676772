"""Compare the counts that a report writes with second, independent computations.

Every count of a scheme in a report comes from `count`. The rows are also compared with formulas
and runs, in `paper/evidence.py`. This module covers the sizes between the rows, and the other
quantities that the report prints.
"""

from collections.abc import Iterator, Mapping, Sequence

from sympy import Expr

from counting.costs.durations import duration_costs
from counting.counts import sums
from counting.counts.by_size import counts_by_sizes, partitions_by_sizes
from counting.counts.evaluation import exact_value
from counting.counts.exact import count, lower_bound
from counting.counts.formulas import formula, weighted_staircase
from counting.paper import printed
from counting.paper.claims import RUN_TASKS, tally_comparisons
from counting.paper.gain_proof import paper_counts_up_to, tail
from counting.report.count_series import CountSeries, has_rule
from counting.report.study import SECTORS_TASKS, Study
from counting.schemes.scheme import (
    BUILT_IN,
    CLASSICAL,
    MEET_IN_MIDDLE,
    SMALL_BLOCK,
    STAIRCASE,
    Scheme,
    name_of,
    plan,
)
from counting.schemes.step import is_final
from counting.support.digits import format_ranges
from counting.support.limits import MAX_SPLITS_PLOT_TASKS
from counting.threshold.count import threshold_count
from counting.threshold.solve import threshold_solve

THRESHOLD_RUN_TASKS = 7  # a run of this size takes a few milliseconds
Comparison = tuple[str, list[int]]  # what was compared, and the sizes at which the two differ


def cross_check_faults(
    study: Study, series: CountSeries, schemes: Sequence[Scheme], best: Mapping[int, int]
) -> list[str]:
    """Return a sentence for each quantity on which two computations disagree."""
    comparisons = [
        *_compare_curves(series, schemes),
        (
            "the count of the weighted staircase",
            _differing(best, weighted_staircase(), study.agents),
        ),
        *_compare_proof_counts(study),
        *_compare_split_counts(study, schemes),
        *_compare_other_methods(study),
    ]
    return [
        f"At n = {format_ranges(sizes)}, two computations of {quantity} disagree."
        for quantity, sizes in comparisons
        if sizes
    ]


def _compare_curves(series: CountSeries, schemes: Sequence[Scheme]) -> Iterator[Comparison]:
    """A built-in scheme has a hand-written formula, and that of another is derived."""
    N = series.agents
    for scheme in (scheme for scheme in schemes if not has_rule(scheme, N)):
        written = formula(scheme, None if scheme in BUILT_IN else N)
        yield f"the count of {name_of(scheme)}", _differing(series.counts(scheme), written, N)


def _differing(counts: Mapping[int, int], written: Expr, agents: int) -> list[int]:
    return [n for n in counts if counts[n] != exact_value(written, {sums.n: n, sums.N: agents})]


def _compare_proof_counts(study: Study) -> Iterator[Comparison]:
    """The proof that the gain grows has its own table of counts, for every number of agents."""
    table = paper_counts_up_to(tail().start)
    for agents in study.agent_counts:
        sizes = [n for n in table[agents] if n <= study.span[-1]]
        for at, scheme in enumerate([CLASSICAL, SMALL_BLOCK, MEET_IN_MIDDLE]):
            if scheme is SMALL_BLOCK and agents != study.agents:
                continue  # the report writes none of these counts
            differing = [n for n in sizes if table[agents][n][at] != count(scheme, n, agents)]
            yield f"the count of {name_of(scheme)} with {agents} agents", differing


def _compare_split_counts(study: Study, schemes: Sequence[Scheme]) -> Iterator[Comparison]:
    n = study.sizes[0]
    for scheme in schemes if n <= MAX_SPLITS_PLOT_TASKS else []:
        steps = plan(scheme, study.agents, n)
        total = sum(sum(counts_by_sizes(step, n, is_final(step, steps)).values()) for step in steps)
        if total != count(scheme, n, study.agents):
            yield f"the splits of {name_of(scheme)}", [n]


def _compare_other_methods(study: Study) -> Iterator[Comparison]:
    # With three agents, the staircase meets the lower bound exactly.
    sizes = [n for n in study.span if n >= 3]
    yield "the lower bound", [n for n in sizes if lower_bound(n) != count(STAIRCASE, n, 3)]
    if sum(partitions_by_sizes(SECTORS_TASKS).values()) != lower_bound(SECTORS_TASKS):
        yield "the lower bound by sizes", [SECTORS_TASKS]
    for scheme in CLASSICAL, MEET_IN_MIDDLE:
        run = scheme, RUN_TASKS, printed.AGENTS
        if tally_comparisons(*run) != count(*run, measure="comparisons"):
            yield f"the comparisons of {name_of(scheme)}", [RUN_TASKS]
    n, agents = THRESHOLD_RUN_TASKS, min(study.agents, THRESHOLD_RUN_TASKS)
    tally = threshold_solve(duration_costs(range(1, n + 1)), agents).operations
    if tally != threshold_count(n, agents):
        yield "the count of the threshold method", [n]
