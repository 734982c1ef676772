"""The `trace` command: a row for each size, the details of the last, and a formula."""

import argparse

from counting.cli import print_message
from counting.tracing.program import Program
from counting.tracing.program_files import find_program
from counting.tracing.refutation import VARIES
from counting.tracing.result import Trace
from counting.tracing.summary import describe_counterexample, paragraph
from counting.tracing.trace import check_trace_size, trace_program


def trace_file(arguments: argparse.Namespace, sizes: list[int]) -> bool:
    """Trace the program at each size, and return whether it was ever wrong as a first call."""
    agents, timeout = arguments.agents, arguments.timeout
    for n in sizes:  # refuse before the file is run
        check_trace_size(n, agents)
    load, supplied = find_program(arguments.program, timeout)
    if supplied:
        print_message(
            f"supplied the names that {load.file} uses without importing: {', '.join(supplied)}"
        )

    results: list[Trace] = []
    for n in sizes:
        found = trace_program(Program(load, load.name, n, agents, arguments.takes, timeout))
        if not results:
            print(" n  operations  verdict")
        print(f"{n:>2}  {_operations(found):>10}  {found.verdict}", flush=True)
        results.append(found)
    print(f"\n{results[-1]}")

    wrong = sorted((found for found in results if found.counterexample), key=lambda f: f.tasks)
    if wrong and wrong[0] is not results[-1]:
        start = f"The smallest counterexample has {wrong[0].tasks} tasks."
        print(f"\n{paragraph([start, *describe_counterexample(wrong[0])])}")
    if fit := _fit(results):
        print(f"\nWith {agents} agents, the counts fit {fit}; this is a fit, not a proof.")
    return bool(wrong) or any(found.doubt == VARIES for found in results)


def _operations(found: Trace) -> str:
    if found.operations is None:
        return "unknown"
    return f"{found.operations} seen" if found.obstacle else str(found.operations)


def _fit(results: list[Trace]) -> str | None:
    """Guess a formula, if every count is known and does not depend on the input."""
    counts = {f.tasks: f.operations for f in results if f.operations is not None}
    if len(counts) < 3 or any(f.operations is None or len(set(f.counts)) > 1 for f in results):
        return None
    from counting.counts.guessing import guess_formula, largest_term_first

    fit = guess_formula(counts)
    return None if fit is None else largest_term_first(fit)
