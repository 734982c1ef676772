"""On mutants of the textbook schemes, `trace` agrees with brute force over all 0/1 cost tables."""

import ast
import random
from collections import Counter
from functools import reduce
from itertools import product
from operator import and_, or_

import numpy as np
import pytest
from tracing.observed import proved

from counting import trace

TASKS = 4
SETS = range(1 << TASKS)
NAMES = ["classical", "skip_small", "small_block", "meet_in_middle", "staircase"]
SWAPS = [
    ("min", "max"),
    ("max(", "min("),
    ("K - part", "K"),
    ("K - part", "X - part"),
    ("K - part", "(K - part) & ~1"),
    ("K - part", "(K - part) | 1"),
    ("cost[part]", "below[part]"),
    ("cost[part]", "cost[K]"),
    ("cost[part]", "cost[part | K & 2]"),
    ("below[", "best["),
    ("below[", "cost["),
    (">= j", "> j"),
    ("(K, j)", "(K, j + 1)"),
    ("range(2,", "range(3,"),
    ("range(X + 1)", "range(X - 1)"),
    ("in subsets(K)", "in subsets(K) if part != 5"),
    ("in subsets(K)", "in subsets(K) if part or not K"),
    ("agents - half", "half"),
    ("best[K] = cost[K]", "pass"),
    ("K & -K", "K"),
]

# Bit f of LOW[K] says whether K is cheap in family f. There are 2^15 families.
FAMILIES = np.arange(1 << SETS[-1]) * 2 + 1
LOW = [int("".join(map(str, FAMILIES >> K & 1)), 2) for K in SETS]
MONOTONE = reduce(and_, (~LOW[K] | LOW[J] for K in SETS for J in SETS if J & K == J), LOW[0])


def optimum_is_low(agents):
    def blocks(owners):
        return [sum(1 << t for t in range(TASKS) if owners[t] == a) for a in range(agents)]

    assignments = product(range(agents), repeat=TASKS)
    return reduce(or_, (reduce(and_, (LOW[K] for K in blocks(each))) for each in assignments))


def by_brute_force(source, name, agents):
    def over(operator):
        return lambda *values: reduce(operator, values if values[1:] else values[0])

    exec(source, names := {"min": over(or_), "max": over(and_)})
    differs = names[name](list(LOW), agents) ^ optimum_is_low(agents)
    return not differs, not differs & MONOTONE


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_mutants(root, name):
    text, rng, verdicts = (root / "examples/textbook.py").read_text(), random.Random(0), Counter()
    (function,) = (node for node in ast.parse(text).body if getattr(node, "name", "") == name)
    original = ast.get_source_segment(text, function)
    for _ in range(40):
        mutant, agents = original, rng.choice([2, 3, 3, 4])
        for old, new in rng.sample(
            [swap for swap in SWAPS if swap[0] in original], rng.randint(1, 2)
        ):
            parts = mutant.split(old)
            at = rng.randrange(1, len(parts)) if parts[1:] else 0
            mutant = old.join(parts[:at]) + new + old.join(parts[at:]) if at else mutant
        source = text.replace(original, mutant)
        try:
            expected = by_brute_force(source, name, agents)
        except (TypeError, KeyError, NameError):  # this mutant does not run
            continue
        exec(source, names := {})
        assert proved(names[name], TASKS, agents) == expected, (mutant, agents)
        if not verdicts[expected]:  # the first of each kind is also traced as a user would
            found = trace(names[name], TASKS, agents, takes="costs")
            assert (found.sound, found.sound_if_monotone) == expected, (mutant, agents)
        verdicts[expected] += 1
    assert verdicts[True, True] > 2 and verdicts[False, False] > 5 and verdicts.total() > 25
