"""Run a scheme on the seeded instance of its size, and verify the run."""

import os
import platform
import random
import time
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from hashlib import sha256

import numpy as np

from counting import __version__
from counting.costs.durations import DurationCosts
from counting.counts.exact import count
from counting.counts.step_counts import values_kept
from counting.paper.record_file import DIGEST_LENGTH, RunRecord
from counting.schemes.scheme import CLASSICAL, Scheme, plan
from counting.solver import reference
from counting.solver.run_checks import block_faults, cell_faults
from counting.support.arguments import whole_number
from counting.support.arrays import CHUNK, Array
from counting.support.job_size import check_jit_enabled, check_job_fits
from counting.support.limits import MAX_RUN_TASKS
from counting.support.progress import progress

DEFAULT_RUN_UP_TO = 20
SEED = 2013
NOISE_BITS = 20
LEVELS_PER_BIT = 6
MAX_REFERENCE_TASKS = 11  # from this size, the plain Python solver takes seconds
NARROW_FROM_TASKS = 21  # from this size runs are long, and 8-bit ranks halve their time and memory


def seeded_instance(tasks: int) -> Array:
    """Generate one byte for each set: the sum of its durations, plus non-monotone noise.

    The noise is the logarithm of a uniform number. Low values then become rare as fast as the
    number of splits grows, so the best split of a set is seldom tied and a skipped split changes
    the result. Both generators guarantee the same stream in every version. Stored records depend on
    these exact costs.
    """
    generator, noise = random.Random(SEED), np.random.RandomState(SEED)
    sums = DurationCosts([6 + int(13 * generator.random()) for _ in range(tasks)]).units
    logarithm = _logarithms()
    cost = np.empty(len(sums), np.uint8)
    for start in range(0, len(sums), CHUNK):
        chunk = sums[start : start + CHUNK]
        drawn = noise.randint(len(logarithm), size=len(chunk), dtype=np.uint32)
        cost[start : start + CHUNK] = np.minimum(chunk + logarithm[drawn], 255)
    cost[0] = 0
    return cost


@cache
def _logarithms() -> Array:
    uniform = range(1 << NOISE_BITS)
    level_starts = [
        bisect_left(uniform, 1 << level, key=lambda u: u**LEVELS_PER_BIT)
        for level in range(NOISE_BITS * LEVELS_PER_BIT)
    ]
    return np.searchsorted(level_starts, np.arange(len(uniform)), "right").astype(np.uint8)


def widened(cost: Array, bits: int) -> Array:
    """Repeat each byte, which preserves the order and uses every bit of a wider rank."""
    return cost if bits == 8 else np.repeat(cost, bits // 8).view(f"uint{bits}")


def rank_bits(tasks: int, smallest: bool) -> int:
    return 8 if tasks >= NARROW_FROM_TASKS else 32 if smallest else 16


def check_run_fits(tasks: int, agents: int, scheme: Scheme = CLASSICAL) -> None:
    """Check the memory limit, allowing one layer for each agent and two more for verification."""
    memory = (agents + 2) * rank_bits(tasks, smallest=True) // 8 << tasks
    check_job_fits(tasks, f"scheme {scheme.name!r}", count(scheme, tasks, agents), memory)


def sizes_to_run(sizes: Sequence[int], agents: int, run_up_to: int) -> list[int]:
    """Select the sizes to run, and check that the largest fits before the first one starts."""
    run_up_to = whole_number("the largest n to run", run_up_to, least=0, most=MAX_RUN_TASKS)
    to_run = [n for n in sizes if n <= run_up_to]
    if to_run:
        check_jit_enabled(os.environ.get("NUMBA_DISABLE_JIT", "") not in ("", "0"))
        check_run_fits(max(to_run), agents)
    return to_run


def verified_run(
    scheme: Scheme, cost: Array, agents: int, smallest: bool, passed: set[object] | None
) -> RunRecord:
    """Run the scheme, and return its record together with any faults that the checks find.

    The `smallest` row of a job uses the widest ranks, and is also run in plain Python. `passed` is
    shared by the runs of one size, and holds the layers that were already verified. It is None for
    a user's scheme, whose layers need not hold the optimum of every set.
    """

    from counting.solver.compiled.run import run

    tasks = len(cost).bit_length() - 1
    steps, bits = plan(scheme, agents, tasks), rank_bits(tasks, smallest)
    ranks, start = widened(cost, bits), time.perf_counter()
    with progress(f"{scheme.name}, {tasks} tasks", count(scheme, tasks, agents)) as advance:
        done = run(steps, ranks, advance)
    seconds = time.perf_counter() - start

    layers = {number: layer.values for number, layer in done.layers.items()}
    faults = list(block_faults(done.blocks, done.value, ranks, agents))
    if (kept := sum(map(len, layers.values()))) != values_kept(steps, tasks):
        faults.append(f"it stores {kept} values, but {values_kept(steps, tasks)} were counted")
    if passed is not None:
        faults += cell_faults(steps, layers, done.value, SEED, passed)
    if with_reference := smallest and tasks <= MAX_REFERENCE_TASKS:
        plain = reference.run(steps, ranks.tolist())
        same_layers = all(v.tolist() == list(plain.layers[j].values()) for j, v in layers.items())
        if done[:3] != plain[:3] or not same_layers:
            faults.append("it differs from the reference run")
    return RunRecord(
        tasks=tasks,
        agents=agents,
        scheme=scheme.name,
        tally=sum(done.tallies),
        optimum=done.value % 256,
        digests={number: _digest(values) for number, values in layers.items()},
        bits=bits,
        version=__version__,
        seconds=f"{seconds:.2f}",
        processor=processor(),
        faults=tuple(faults),
        with_reference=with_reference,
    )


def _digest(layer: Array) -> str:
    """Hash one byte for each set, so that the digest does not depend on the width of the ranks."""
    return sha256(layer.astype(np.uint8, copy=False).data).hexdigest()[:DIGEST_LENGTH]


def processor() -> str:
    from llvmlite.binding import get_host_cpu_name

    from counting.support.compiling import threads

    return f"{platform.machine()} {get_host_cpu_name()} x{threads()}"
