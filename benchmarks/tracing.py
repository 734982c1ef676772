"""Time `trace` of the textbook program, against a plain run of that program."""

import resource
import time
from functools import partial

import counting
from examples.textbook import classical

AGENTS = 5


def main() -> None:
    counting.trace(classical, 5, AGENTS)  # loads the libraries
    print("tasks  verdict                      seconds  plain runs  peak MB")
    for tasks in 10, 11, 13:  # in rising order, as the peak is the whole process's
        seconds = []
        cost = [float(K * 7919 % 1009) for K in range(1 << tasks)]
        for job in partial(classical, cost), partial(counting.trace, classical, tasks):
            start = time.perf_counter()
            result = job(AGENTS)
            seconds.append(time.perf_counter() - start)
        verdict = getattr(result, "verdict", "")
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
        plain, traced = seconds
        print(f"{tasks:>5}  {verdict:<27}  {traced:>7.1f}  {traced / plain:>10.0f}  {peak:>7}")


if __name__ == "__main__":
    main()
