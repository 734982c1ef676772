"""A study together with its results. Every exhibit and page reads from it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from counting.counts.exact import count
from counting.counts.verdicts import Soundness, soundness
from counting.paper.audit import MATCHES_UNCOUNTED, UNEXPLAINED, AuditedCell, cells_of
from counting.paper.evidence import CONFIRMED, DISAGREES, Evidence, disagreements, gather_evidence
from counting.paper.seeded_run import seeded_instance, verified_run
from counting.report.count_series import CountSeries
from counting.report.cross_checks import cross_check_faults
from counting.report.study import MAX_RULED, Study
from counting.report.wording import render_macro
from counting.schemes.scheme import (
    BUILT_IN,
    CLASSICAL,
    NUMBERED,
    PROVED,
    WEIGHTED_STAIRCASE,
    Scheme,
    name_of,
    note_on_other_schemes,
)
from counting.support.escaping import name_list, one_line

# The names of our columns and curves that are not schemes.
_RESERVED = (
    "n", "ratio", "bound", "lower bound", "limit", "best built-in", "weighted staircase",
    "threshold method", "printed in the paper", "meet-in-middle limit",
)  # fmt: skip


@dataclass(frozen=True)
class AddedScheme:
    scheme: Scheme
    soundness: Soundness
    passed: list[int]  # the sizes at which its run agreed with its count
    failed_runs: list[int]  # the sizes at which its tally or its partition was wrong
    wrong_optima: list[int]

    @property
    def is_unsound(self) -> bool:
        return bool(self.soundness.fault or self.wrong_optima)

    @property
    def ok(self) -> bool:
        return not (self.is_unsound or self.failed_runs)

    @property
    def warning(self) -> str:
        """Return the warning that follows the scheme's name in every file."""
        if self.is_unsound:
            return " (unsound)"
        if self.failed_runs:
            return " (unconfirmed)"
        return "" if self.soundness.is_proved or self.soundness.checked else " (unchecked)"


def check_and_run(scheme: Scheme, study: Study, rows: Sequence[Evidence]) -> AddedScheme:
    """Judge the scheme, and run it on the seeded instances of these rows without recording."""
    added = AddedScheme(
        scheme, soundness(scheme, study.agents, study.sizes, fully=True), [], [], []
    )
    for row in rows:
        # New runs are preferred, so that a wrong line in a record is not blamed on the scheme.
        optimum = next(r.optimum for r in [*row.fresh, *row.recorded] if r.scheme == CLASSICAL.name)
        run = verified_run(scheme, seeded_instance(row.n), study.agents, row is rows[0], None)
        if run.faults or run.tally != count(scheme, row.n, study.agents):
            added.failed_runs.append(row.n)
        elif run.optimum == optimum:
            added.passed.append(row.n)
        elif not row.faults():  # the classical run may be the one that is wrong
            added.wrong_optima.append(row.n)
    return added


@dataclass(frozen=True)
class StudyResults:
    study: Study
    rows: list[Evidence]
    added_with_checks: list[AddedScheme]

    @classmethod
    def of(cls, study: Study, record: Path | None) -> Self:
        rows = gather_evidence(study.sizes, study.agents, study.run_up_to, record, study.verified)
        run = [row for row in rows if row.n <= study.run_up_to]
        added_with_checks = [check_and_run(scheme, study, run) for scheme in study.added]
        return cls(study, rows, added_with_checks)

    @cached_property
    def series(self) -> CountSeries:
        return CountSeries(list(self.study.span), self.study.agents, self.study.sizes)

    @cached_property
    def cells(self) -> list[AuditedCell]:
        """Return the audit of the printed table, if the study has Ivanko's parameters."""
        return cells_of(self.rows) if self.study.is_paper else []

    @cached_property
    def added(self) -> list[Scheme]:
        """Return each added scheme under its display name, which includes any warning."""
        taken = {_comparison_key(name) for s in BUILT_IN for name in (s.name, name_of(s))}
        taken |= set(map(_comparison_key, _RESERVED))
        labelled = []
        for added in self.added_with_checks:
            if added.scheme in PROVED:
                labelled.append(added.scheme)
                continue
            name = one_line(added.scheme.name).strip() or "unnamed"
            while {_comparison_key(name), _comparison_key(f"{name} limit")} & taken:
                name += " (added)"
            taken |= {_comparison_key(name), _comparison_key(f"{name} limit")}
            labelled.append(Scheme(name + added.warning, added.scheme.steps))
        return labelled

    @cached_property
    def best_counts(self) -> dict[int, int]:
        """Return the counts of the weighted staircase, at the rows where its rules are quick."""
        sizes = [n for n in self.study.sizes if n <= MAX_RULED]
        return {n: count(WEIGHTED_STAIRCASE, n, self.study.agents) for n in sizes}

    def is_unsound(self, labelled: Scheme | None) -> bool:
        return (
            labelled in self.added and self.added_with_checks[self.added.index(labelled)].is_unsound
        )

    def label_of(self, added: AddedScheme) -> Scheme:
        return self.added[self.added_with_checks.index(added)]

    @property
    def cells_of_the_variant(self) -> list[AuditedCell]:
        return [cell for cell in self.cells if cell.verdict == MATCHES_UNCOUNTED]

    @cached_property
    def confirmed_rows(self) -> list[Evidence]:
        """Return the rows that have a new or stored run and no fault."""
        return [row for row in self.rows if (row.fresh or row.recorded) and not row.faults()]

    def runs_of(self, scheme: Scheme) -> dict[str, tuple[int, ...]]:
        """Group a scheme's sizes by the status of its run: "now", "stored", "failed" or "none"."""
        return self._runs_by_name[scheme.name]

    @cached_property
    def _runs_by_name(self) -> dict[str, dict[str, tuple[int, ...]]]:
        return {scheme.name: self._sizes_by_status(scheme) for scheme in self.compared}

    def _sizes_by_status(self, scheme: Scheme) -> dict[str, tuple[int, ...]]:
        added = dict(zip((s.name for s in self.added), self.added_with_checks, strict=True))

        def status(row: Evidence) -> str:
            if scheme not in self.study.verified and (own := added.get(scheme.name)):
                if row.n in own.failed_runs + own.wrong_optima:
                    return "failed"
                return "now" if row.n in own.passed else "none"
            statuses = row.run_status(scheme), row.record_status(scheme)
            if CONFIRMED in statuses:
                return "now" if statuses[0] == CONFIRMED else "stored"
            return "failed" if DISAGREES in statuses else "none"

        found = {row.n: status(row) for row in self.rows}
        kinds = "now", "stored", "failed", "none"
        return {kind: tuple(n for n in found if found[n] == kind) for kind in kinds}

    def schemes_by_sizes(self, status: str) -> dict[tuple[int, ...], list[Scheme]]:
        """Group the verified schemes by the sizes at which their runs have this status."""
        groups = defaultdict(list)
        for scheme in self.study.verified:
            if sizes := self.runs_of(scheme)[status]:
                groups[sizes].append(scheme)
        return groups

    def with_added(self, *schemes: Scheme) -> list[Scheme]:
        return [*schemes, *(scheme for scheme in self.added if scheme not in schemes)]

    @property
    def compared(self) -> list[Scheme]:
        return self.with_added(*self.study.verified)

    @cached_property
    def cross_check_faults(self) -> list[str]:
        return cross_check_faults(self.study, self.series, self.compared, self.best_counts)

    def faults(self) -> list[str]:
        """Describe every disagreement in a sentence, starting with those of the added schemes."""
        faults = [
            fault
            for added in self.added_with_checks
            for fault in render_macro("on_faults_of", added)
        ]
        if unexplained := [cell for cell in self.cells if cell.verdict == UNEXPLAINED]:
            places = "; ".join(f"{cell.printed} at n = {cell.n}" for cell in unexplained)
            faults.append(f"These printed cells match no formula: {places}.")
        return list(dict.fromkeys(faults + disagreements(self.rows) + self.cross_check_faults))

    def notes(self, schemes: list[Scheme]) -> list[str]:
        """Return the notes that a reader needs about any of these schemes that are not Ivanko's."""
        notes = note_on_other_schemes(
            [name_of(s) for s in schemes if s in BUILT_IN and s not in NUMBERED]
        )
        return notes + self.soundness_notes(schemes)

    def soundness_notes(self, schemes: list[Scheme]) -> list[str]:
        """Say at which sizes the users' schemes are known to be sound, grouping equal cases."""
        names = defaultdict(list)
        for scheme, added in zip(self.added, self.added_with_checks, strict=True):
            if scheme in schemes and scheme not in BUILT_IN:
                names[render_macro("on_soundness", added)[0]].append(scheme.name)
        return [
            f"Added to this study, {known}: {name_list(group)}." for known, group in names.items()
        ]


def _comparison_key(name: str) -> str:
    """Normalise a name, because names that differ only in case or punctuation would be confused."""
    return re.sub(r"[\W_]", "", name.casefold()) or name
