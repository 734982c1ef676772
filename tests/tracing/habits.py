"""One dynamic program, written in the ways that people write it."""

import copy
import functools
import math
import sys
from functools import cache, lru_cache

import numpy as np


def subsets(K):
    return [part for part in range(K + 1) if part & K == part]


def starting_from(start):
    def program(cost, agents):
        best = list(cost)
        for _ in range(agents - 1):
            below, best = copy.deepcopy(best), [start] * len(cost)
            for K in range(len(cost)):
                for part in subsets(K):
                    best[K] = min(best[K], max(cost[part], below[K ^ part]))
        return best[-1]

    return program


def in_place(cost, agents):
    best = [0] + [math.inf] * (len(cost) - 1)
    for _ in range(agents):
        for K in reversed(range(len(cost))):
            for part in subsets(K)[1:]:
                if best[K ^ part] != math.inf:
                    best[K] = min(best[K], max(best[K ^ part], cost[part]))
    return best[-1]


def inner_cache(cost, agents):
    @cache
    def best(K, j):
        splits = (max(cost[part], best(K ^ part, j - 1)) for part in subsets(K)[1:])
        return cost[K] if j == 1 else min(splits, default=0)

    return best(len(cost) - 1, agents)


@lru_cache(maxsize=10_000)
def best_of(cost, K, j):
    if j == 1:
        return cost[K]
    return min([max(cost[part], best_of(cost, K ^ part, j - 1)) for part in subsets(K)])


def module_cache(cost, agents):
    return best_of(tuple(cost), len(cost) - 1, agents)


MEMO = {}


def module_dict(cost, agents):
    global COST
    COST = cost
    MEMO.clear()
    return remembered(len(cost) - 1, agents)


def remembered(K, j, larger=max):
    if MEMO.get((K, j), -1) == -1:
        splits = (larger(COST[part], remembered(K ^ part, j - 1)) for part in subsets(K))
        MEMO[K, j] = COST[K] if j == 1 else functools.reduce(min, splits)
    return MEMO[K, j]


def every_assignment(cost, agents):
    def blocks(K, j):
        if j == 1:
            return [[K]]
        return [[part, *rest] for part in subsets(K) for rest in blocks(K ^ part, j - 1)]

    return min(max(-1, *(cost[K] for K in some)) for some in blocks(len(cost) - 1, agents))


class Solver:
    def solve(self, cost, agents):
        self.cost = cost
        self.best.cache_clear()
        return self.best(len(cost) - 1, agents)

    @cache  # noqa: B019 - as people write it
    def best(self, K, j):
        if j == 1:
            return self.cost[K]
        return min(self.worse(self.cost[part], self.best(K ^ part, j - 1)) for part in subsets(K))

    @staticmethod
    def worse(a, b):
        return max((a, b))


RIGHT = [
    *map(starting_from, [math.inf, 10**9, sys.maxsize, np.inf]),
    in_place,
    inner_cache,
    module_cache,
    module_dict,
    every_assignment,
    Solver().solve,
]


def nobody_idle(cost, agents):
    best = cost
    for _ in range(agents - 1):
        best = [
            min((max(cost[p], best[K ^ p]) for p in subsets(K)[1:-1]), default=math.inf)
            for K in range(len(cost))
        ]
    return best[-1]


def on_durations(program):
    def adding(jobs, agents):
        masks = range(1 << len(jobs))
        return program([sum(d * (K >> t & 1) for t, d in enumerate(jobs)) for K in masks], agents)

    return adding


def total_plus_one(jobs, agents):
    return on_durations(starting_from(sum(jobs) + 1))(jobs, agents)


def with_if(cost, agents):
    best = list(cost)
    for _ in range(agents - 1):
        for K in reversed(range(len(cost))):
            for part in subsets(K):
                candidate = max(cost[part], best[K ^ part]) if part else best[K]
                if candidate < best[K]:
                    best[K], _chosen = candidate, part
    return best[-1]


def in_numpy(cost, agents):
    best = cost = np.array(cost, float)
    for _ in range(agents - 1):
        parts = [np.array(subsets(K)) for K in range(len(cost))]
        best = np.array([np.maximum(cost[p], best[K ^ p]).min() for K, p in enumerate(parts)])
    return best[-1]


def pruning(jobs, agents):
    jobs.sort(reverse=True)
    loads, best = [0] * agents, sum(jobs)

    def place(at):
        nonlocal best
        if at == len(jobs):
            best = min(best, max(loads))
            return
        for agent in range(agents):
            loads[agent] += jobs[at]
            if loads[agent] < best:
                place(at + 1)
            loads[agent] -= jobs[at]

    place(0)
    return best


def greedy(jobs, agents):
    loads = [0] * agents
    for job in sorted(jobs, reverse=True):
        loads[loads.index(min(loads))] += job
    return max(loads)
