"""The mins and maxes of one run, as a circuit whose inputs are the costs.

A node is an integer. The nodes below 2^n are the costs, indexed by bit mask, so node 0 is the cost
of the empty set, which is zero. Each later node is a gate: the min or the max of two earlier nodes.
An array of gates has three rows: whether each is a max, its left node and its right node.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from counting.support.arrays import Array
from counting.support.limits import MAX_TRACE_GATES

ZERO, INFINITE, UNRECORDED = 0, -1, -2
_BITS = 30  # for a node; a gate is packed into one integer, which is smaller than a tuple


class RedundantOperations(NamedTuple):
    """Redundant operations, each counted under the first kind that applies. None means unknown."""

    empty_side: int
    repeated: int | None
    unused: int | None


class Circuit:
    def __init__(self, tasks: int, keeps_gates: bool = True) -> None:
        self.tasks, self._most_gates = tasks, MAX_TRACE_GATES * keeps_gates
        self.is_complete = True  # until the circuit exceeds the size limit
        self._nodes: dict[int, int] = {}
        self._empty_sides = self._repeats = 0

    def join(self, is_max: bool, left: int, right: int) -> int:
        """Return the node of a min or a max. The same gate always gets the same node."""
        if left > right:
            left, right = right, left
        if left <= ZERO and ZERO in (left, right):
            self._empty_sides += is_max
            return left + right if is_max else ZERO
        if left < ZERO and INFINITE in (left, right):
            return INFINITE if is_max else left + right - INFINITE
        if left == right:
            return left
        if node := self._nodes.get(gate := (left << _BITS | right) << 1 | is_max):
            self._repeats += is_max
            return node
        if len(self._nodes) >= self._most_gates:
            self.is_complete = False
            return UNRECORDED
        node = self._nodes[gate] = (1 << self.tasks) + len(self._nodes)
        return node

    def gates_behind(self, answer: int) -> tuple[Array, int]:
        """Return the gates on which a node depends, and that node, all numbered without gaps."""
        inputs = 1 << self.tasks
        if answer < inputs or not self.is_complete:
            return np.zeros((3, 0), np.int32), answer
        packed = np.fromiter(self._nodes, np.int64, answer + 1 - inputs)
        gates = np.array(
            [packed & 1, packed >> _BITS + 1, packed >> 1 & (1 << _BITS) - 1], np.int32
        )
        is_needed = bytearray([True] * inputs + [False] * (answer - inputs) + [True])
        for node, left, right in zip(count(answer, -1), *gates[1:, ::-1].tolist()):
            if is_needed[node]:
                is_needed[left] = is_needed[right] = True
        kept = np.frombuffer(is_needed, bool)
        renumbered, gates = np.cumsum(kept) - 1, gates[:, kept[inputs:]]
        gates[1:] = renumbered[gates[1:]]
        return gates, int(renumbered[answer])

    def redundant_operations(self, operations: int, used: Array) -> RedundantOperations:
        if not self.is_complete:
            return RedundantOperations(self._empty_sides, None, None)
        unused = operations - self._empty_sides - self._repeats - int(used[0].sum())
        return RedundantOperations(self._empty_sides, self._repeats, unused)
