"""The evidence for the audited schemes at one size: formulas, counts, and new and stored runs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from counting.counts.exact import count
from counting.counts.formulas import evaluate
from counting.paper.record_file import SHIPPED, RunRecord, add_to_record, read_record
from counting.paper.seeded_run import (
    SEED,
    rank_bits,
    seeded_instance,
    sizes_to_run,
    verified_run,
)
from counting.schemes.scheme import AUDITED, SKIP_SMALL, SMALL_BLOCK, Scheme, name_of, plan, resolve
from counting.schemes.step import layer_skips
from counting.support.digits import format_ranges
from counting.support.progress import progress

if TYPE_CHECKING:
    from counting.solver.kernel_trials import KernelTrials

CONFIRMED, DISAGREES, NOT_RUN = "confirmed", "disagrees", "not run"


@dataclass
class Evidence:
    """The evidence at one size. Counts and runs are indexed by the scheme's key."""

    n: int
    formulas: dict[str, int]
    counts: dict[str, int]
    recorded: list[RunRecord]
    fresh: list[RunRecord] = field(default_factory=list)
    # For the rank widths that its runs use.
    kernel_trials: list["KernelTrials"] = field(default_factory=list)
    unsaved: list[RunRecord] = field(default_factory=list)  # not added to the user's record

    @property
    def has_several_schemes(self) -> bool:
        return len({run.scheme for run in self.fresh + self.recorded}) > 1

    def faults(self) -> list[str]:
        return list(dict.fromkeys([*self._faults_of_each(), *self._differences()]))

    def run_status(self, *schemes: Scheme) -> str:
        """Return the status of the new runs. It is "not run" unless all these schemes were run."""
        return self._status(self.fresh, schemes)

    def record_status(self, *schemes: Scheme) -> str:
        return self._status(self.recorded, schemes)

    def _status(self, runs: list[RunRecord], schemes: Sequence[Scheme]) -> str:
        if not {scheme.name for scheme in schemes} <= {run.scheme for run in runs}:
            return NOT_RUN
        return DISAGREES if self.faults() else CONFIRMED

    def passes_alone(self, run: RunRecord) -> bool:
        """Check whether a new run passes every check that does not depend on another run."""
        agrees = run.tally == self.counts[run.scheme] == self.formulas[run.scheme]
        return agrees and not run.faults and not any(trials.faults for trials in self.kernel_trials)

    def _faults_of_each(self) -> Iterator[str]:
        for trials in self.kernel_trials:
            yield from trials.faults
        for key, counted in self.counts.items():
            if counted != self.formulas[key]:
                yield f"{_name(key)} counts {counted} but its formula is {self.formulas[key]}"
        for kind, runs in ("run", self.fresh), ("recorded run", self.recorded):
            for run in runs:
                name, counted = _name(run.scheme), self.counts[run.scheme]
                if run.tally != counted:
                    yield f"{name} counts {counted} but its {kind} tallied {run.tally}"
                yield from (f"{name} fails its check: {fault}" for fault in run.faults)
        if self.unsaved:
            yield "the runs that fail their checks were not added to the record"

    def _differences(self) -> Iterator[str]:
        every = [*self.fresh, *self.recorded]
        runs = "the runs, recorded ones included," if self.recorded else "the runs"
        if len(optima := {run.optimum for run in every}) > 1:
            yield f"{runs} differ on the optimum: {', '.join(map(str, sorted(optima)))}"
        digests = defaultdict(set)  # only layers that hold the same sets can be compared
        for run in every:
            skips = layer_skips(plan(resolve(run.scheme), run.agents))
            for layer, digest in run.digests.items():
                digests[layer, skips.get(layer, 0)].add(digest)
        for (layer, _), found in sorted(digests.items()):
            if len(found) > 1:
                yield f"{runs} differ in layer {layer}"


def _name(key: str) -> str:
    return name_of(resolve(key))


def disagreements(rows: Sequence[Evidence]) -> list[str]:
    """Describe each fault in one sentence, which lists all the sizes at which it occurs."""
    sizes = defaultdict(list)
    for row in rows:
        for fault in row.faults():
            sizes[fault].append(row.n)
    return [f"At n = {format_ranges(at)}, {fault}." for fault, at in sizes.items()]


def gather_evidence(
    sizes: Sequence[int],
    agents: int,
    run_up_to: int,
    record: Path | None = None,
    schemes: Sequence[Scheme] = AUDITED,
) -> list[Evidence]:
    """Collect the evidence for each size, and run the schemes at the sizes up to `run_up_to`.

    A run that is already in `record` is not repeated. Each new run is added to it.
    """
    to_run = sizes_to_run(sizes, agents, run_up_to)
    own = read_record(record) if record else []
    rows = _evidence_without_runs(sizes, agents, schemes, [*read_record(SHIPPED), *own])
    if to_run:
        _add_kernel_trials(rows, to_run, agents, schemes)

    in_record = {run.problem for run in own}
    # A long job may be interrupted, so the two schemes with no headline number are run last.
    in_turn = sorted(schemes, key=lambda scheme: scheme in (SKIP_SMALL, SMALL_BLOCK))
    for row in rows:
        missing = [scheme for scheme in in_turn if (row.n, agents, scheme.name) not in in_record]
        if row.n in to_run and missing:
            _run_row(row, missing, agents, row.n == min(to_run), record)
    return rows


def _add_kernel_trials(
    rows: list[Evidence], to_run: list[int], agents: int, schemes: Sequence[Scheme]
) -> None:
    """Test the kernel at every rank width that the runs use, and attach the results to the rows."""
    from counting.solver.kernel_trials import kernel_trials  # this import loads numba

    by_width: dict[int, KernelTrials] = {}
    for row in rows:
        widths = {run.bits for run in row.recorded}
        if row.n in to_run:
            widths.add(rank_bits(row.n, smallest=row.n == min(to_run)))
        for bits in sorted(widths):
            if bits not in by_width:
                by_width[bits] = kernel_trials(schemes, agents, to_run, bits, SEED)
            row.kernel_trials.append(by_width[bits])


def _run_row(
    row: Evidence, schemes: list[Scheme], agents: int, smallest: bool, record: Path | None
) -> None:
    cost, verified_layers = seeded_instance(row.n), set[object]()
    for scheme in schemes:
        run = verified_run(scheme, cost, agents, smallest, verified_layers)
        row.fresh.append(run)
        # A wrong line in the record must not cause hours of other runs to be discarded.
        if record and row.passes_alone(run):
            add_to_record(record, [run])
        elif record:
            row.unsaved.append(run)


def _evidence_without_runs(
    sizes: Sequence[int], agents: int, schemes: Sequence[Scheme], stored: list[RunRecord]
) -> list[Evidence]:
    rows = []
    with progress("formulas", len(sizes)) as advance:
        for n in sizes:
            formulas = {scheme.name: evaluate(scheme.name, n, agents) for scheme in schemes}
            counts = {scheme.name: count(scheme, n, agents) for scheme in schemes}
            at_size = [run for run in stored if (run.tasks, run.agents) == (n, agents)]
            rows.append(Evidence(n, formulas, counts, [r for r in at_size if r.scheme in counts]))
            advance(1)
    return rows
