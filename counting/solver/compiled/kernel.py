"""The compiled loops: best[K1 | K2] = min(best[K1 | K2], max(left[K1], right[K2])).

The loops work on tiles. A tile has a row for each set, and a row is one vector whose lanes are
independent problems. The loops know only which sizes of K1 and K2 a step tries. A cube is one split
(its corner) extended by all 3^4 splits of the four lowest tasks, which need only 3 * 2^4 loads. A
share selects one of a few patterns of splits from a cube, and each pattern is compiled to
straight-line code.

The innermost code is written as LLVM vector instructions, because the compiler cannot prove that
rows do not overlap and can stay in registers. LLVM adapts the instructions to the processor. They
are in the same file as their callers because numba invalidates its cache one file at a time.
"""

from functools import cache, reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from counting.support.compiling import CPU_FEATURES, compiled

ROW_BYTES = 64 if "+avx512bw" in CPU_FEATURES else 32  # a wider row would spill to memory
CUBE_TASKS = 4  # the 16 + 16 rows that a cube reads roughly fill the vector registers
CUBE_SIZES = [(a, b) for a in range(CUBE_TASKS + 1) for b in range(CUBE_TASKS + 1 - a)]
CORNER = ((0, 0),)
# The sizes that a share of 1/j allows in a cube, for each amount of room left in K1.
_CUTS = {
    tuple((a, b) for a, b in CUBE_SIZES if a * j - (a + b) <= room)
    for j in range(2, CUBE_TASKS + 3)
    for room in range(-CUBE_TASKS, CUBE_TASKS * j)
}
PATTERNS = [CORNER, *sorted(_CUTS)]


class _Vectors:
    """Emits instructions on rows of arrays of one numba type."""

    def __init__(self, context: Any, builder: Any, array_type: Any) -> None:
        self.context, self.builder, self.array_type = context, builder, array_type
        self.lanes = 8 * ROW_BYTES // array_type.dtype.bitwidth
        self.type = ir.VectorType(ir.IntType(array_type.dtype.bitwidth), self.lanes)

    def rows(self, array: Any, first: Any, count: int) -> list[Any]:
        return self.scattered(array, first, [first.type(row) for row in range(count)])

    def scattered(self, array: Any, first: Any, offsets: list[Any]) -> list[Any]:
        data = self.context.make_array(self.array_type)(self.context, self.builder, array).data
        start = self.builder.gep(self.builder.bitcast(data, self.type.as_pointer()), [first])
        return [self.builder.gep(start, [offset]) for offset in offsets]

    def load(self, row: Any) -> Any:
        return self.builder.load(row, align=1)

    def store(self, row: Any, value: Any) -> None:
        self.builder.store(value, row, align=1)

    def min(self, x: Any, y: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned("<", x, y), x, y)

    def max(self, x: Any, y: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned(">", x, y), x, y)

    def relax(self, sizes: Any, best: Any, left: Any, right: Any, K1: Any, K2: Any) -> int:
        """Extend (K1, K2) by each split of a cube that has one of `sizes`, and count them."""
        sets, load, tally = 1 << CUBE_TASKS, cache(self.load), 0
        lefts, rights = self.rows(left, K1, sets), self.rows(right, K2, sets)
        for K, row in enumerate(self.rows(best, self.builder.or_(K1, K2), sets)):
            options = [
                self.max(load(lefts[part]), load(rights[K - part]))
                for part in range(sets)
                if part & K == part and (part.bit_count(), (K - part).bit_count()) in sizes
            ]
            if options:
                self.store(row, self.min(self.load(row), reduce(self.min, options)))
            tally += len(options)
        return tally

    def transposed(self, square: list[Any]) -> list[Any]:
        """Transpose a square by interleaving its two halves log2(lanes) times."""
        half, mask = self.lanes // 2, ir.VectorType(ir.IntType(32), self.lanes)
        zipped = [lane + side for lane in range(self.lanes) for side in (0, self.lanes)]
        for _ in range(half.bit_length()):
            square = [
                self.builder.shuffle_vector(x, y, mask(part))
                for x, y in zip(square[:half], square[half:], strict=True)
                for part in (zipped[: self.lanes], zipped[self.lanes :])
            ]
        return square


@intrinsic
def _size(_: Any, mask: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), emit


@intrinsic
def _relax_cube(_: Any, best: Any, left: Any, right: Any, K1: Any, K2: Any, pattern: Any) -> Any:
    """Try the splits in PATTERNS[pattern] of the cube at (K1, K2), and return their number."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        v, done = _Vectors(context, builder, best), builder.append_basic_block()
        cases, tallies = builder.switch(arguments[-1], done), [(0, builder.block)]
        for number, sizes in enumerate(PATTERNS):
            builder.position_at_end(block := builder.append_basic_block())
            cases.add_case(number, block)
            tallies.append((v.relax(sizes, *arguments[:-1]), block))
            builder.branch(done)
        builder.position_at_end(done)
        result = builder.phi(ir.IntType(64))
        for tally, block in tallies:
            result.add_incoming(result.type(tally), block)
        return result

    return types.int64(best, left, right, types.int64, types.int64, types.int64), emit


@intrinsic(prefer_literal=True)
def _move_square(_: Any, tile: Any, layer: Any, starts: Any, square: Any, back: Any) -> Any:
    """Transpose one square from a layer into a tile, or back as a minimum."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        tile_array, layer_array, start_array, at, _ = arguments
        v = _Vectors(context, builder, tile)
        data = context.make_array(starts)(context, builder, start_array).data
        offsets = [builder.load(builder.gep(data, [at.type(lane)])) for lane in range(v.lanes)]
        in_layer = v.scattered(layer_array, at, offsets)
        in_tile = v.rows(tile_array, builder.mul(at, at.type(v.lanes)), v.lanes)
        source, target = (in_tile, in_layer) if back.literal_value else (in_layer, in_tile)
        for row, value in zip(target, v.transposed(list(map(v.load, source))), strict=True):
            v.store(row, v.min(value, v.load(row)) if back.literal_value else value)

    return types.void(tile, layer, starts, types.int64, back), emit


@compiled
def gather(tile: np.ndarray, layer: np.ndarray, starts: np.ndarray) -> None:
    """Fill lane t of the tile with the layer's values from row starts[t] onward."""
    for square in range(len(tile) // len(starts)):
        _move_square(tile, layer, starts, square, False)


@compiled
def scatter_min(tile: np.ndarray, layer: np.ndarray, starts: np.ndarray) -> None:
    for square in range(len(tile) // len(starts)):
        _move_square(tile, layer, starts, square, True)


@compiled
def relax(
    best: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    outer: np.ndarray,
    cubes: np.ndarray,
    spans: np.ndarray,
) -> int:
    """Extend each split in `outer` by its cubes, and return how many splits each lane tried.

    A cube is a row (K1, K2, pattern). Those for outer sizes a and b are at range(*spans[a, b]).
    """
    tally = 0
    for at in range(len(outer)):
        K1, K2 = outer[at, 0], outer[at, 1]
        a, b = _size(K1), _size(K2)
        for c in range(spans[a, b, 0], spans[a, b, 1]):
            tally += _relax_cube(best, left, right, K1 | cubes[c, 0], K2 | cubes[c, 1], cubes[c, 2])
    return tally


@compiled
def lower_by_size(layer: np.ndarray, source: np.ndarray, copied: np.ndarray) -> None:
    for K in range(len(layer)):
        if copied[_size(K)]:
            layer[K] = min(layer[K], source[K])


@compiled
def best_split(
    left: tuple[np.ndarray, int],
    right: tuple[np.ndarray, int],
    K: int,
    fixed: int,
    free: int,
    sizes: int,
) -> tuple[int, int, int]:
    """Try each split of one set K with K1 = fixed + a subset of `free`, at the sizes in `sizes`.

    `sizes` is a bit mask. The result is the least value, the least K1 that gives it, and the tally.
    """
    (lefts, left_skip), (rights, right_skip) = left, right
    least, choice, tally, subset = 1 << 32, 0, 0, 0
    for _ in range(1 << _size(free)):
        K1 = fixed | subset
        if sizes >> _size(K1) & 1:
            value = max(lefts[K1 >> left_skip], rights[(K - K1) >> right_skip])
            tally += 1
            if value < least:
                least, choice = value, K1
        subset = (subset - free) & free
    return least, choice, tally
