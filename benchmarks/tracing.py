"""Time `trace` on the textbook program, and compare it with a plain run of that program."""

from functools import partial

import counting
from benchmarks.timing import best_times, peak_bytes, seconds, show, timed
from examples.textbook import classical

AGENTS = 5


def main() -> None:
    counting.trace(classical, 5, AGENTS)  # loads the libraries
    rows = []
    for tasks in 10, 11, 13:  # in increasing order, because the peak memory never falls
        cost = [float(K * 7919 % 1009) for K in range(1 << tasks)]
        ((plain, _),) = best_times([partial(classical, cost, AGENTS)], rounds=3)
        time, result = timed(partial(counting.trace, classical, tasks, AGENTS))
        outcome = "count and proof" if result.sound else "count and test runs"
        memory = f"{peak_bytes() / 1e9:.2f} GB"
        rows.append((tasks, outcome, seconds(time), f"{time / plain:.0f}", memory))
    header = ["tasks", "result", "time", "in plain runs", "peak memory"]
    show(f"trace of the classical program, with {AGENTS} agents", header, rows)


if __name__ == "__main__":
    main()
