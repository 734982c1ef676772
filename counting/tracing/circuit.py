"""The mins and maxes of one run, as a circuit whose inputs are the costs.

A node is an integer. The nodes below 2^n are the costs, indexed by bit mask, so node 0 is the cost
of the empty set, which is zero. Each later node is a gate: the min or the max of two earlier nodes.
"""

from typing import Any, NamedTuple

from counting.support.limits import MAX_TRACE_GATES
from counting.support.moved import find_renamed

ZERO, INFINITE, UNRECORDED = 0, -1, -2
Gate = tuple[bool, int, int]  # whether it is a max, and its two input nodes


class RedundantOperations(NamedTuple):
    """Redundant operations, each counted under the first kind that applies. None means unknown."""

    empty_side: int
    repeated: int | None
    unused: int | None


class Circuit:
    def __init__(self, tasks: int, keeps_gates: bool = True) -> None:
        self.tasks, self._most_gates = tasks, MAX_TRACE_GATES * keeps_gates
        self.is_complete = True  # until the circuit exceeds the size limit
        self._nodes: dict[Gate, int] = {}
        self._empty_sides = self._repeats = 0

    def join(self, is_max: bool, left: int, right: int) -> int:
        """Return the node of a min or a max. The same gate always gets the same node."""
        if left > right:
            left, right = right, left
        if ZERO in (left, right):
            self._empty_sides += is_max
            return left + right if is_max else ZERO
        if INFINITE in (left, right):
            return INFINITE if is_max else left + right - INFINITE
        if left == right:
            return left
        if node := self._nodes.get((is_max, left, right)):
            self._repeats += is_max
            return node
        if len(self._nodes) >= self._most_gates:
            self.is_complete = False
            return UNRECORDED
        node = self._nodes[is_max, left, right] = (1 << self.tasks) + len(self._nodes)
        return node

    def gates_behind(self, answer: int) -> dict[int, Gate]:
        """Return the gates on which a node depends, in the order in which they were created."""
        needed, gates = {answer}, []
        for gate, node in reversed(self._nodes.items()):
            if node in needed:
                needed.remove(node)
                needed.update(gate[1:])
                gates.append((node, gate))
        return dict(reversed(gates))

    def redundant_operations(self, operations: int, used: dict[int, Gate]) -> RedundantOperations:
        if not self.is_complete:
            return RedundantOperations(self._empty_sides, None, None)
        useful = sum(is_max for is_max, _, _ in used.values())
        unused = operations - self._empty_sides - self._repeats - useful
        return RedundantOperations(self._empty_sides, self._repeats, unused)


def __getattr__(name: str) -> Any:
    return find_renamed(__name__, name)
