"""A study with all that was found for it. Every exhibit and page reads this."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from counting.paper.audit import MATCHES_UNCOUNTED, UNEXPLAINED, AuditedCell, cells_of
from counting.paper.evidence import CONFIRMED, DISAGREES, Evidence, disagreements, gather_evidence
from counting.report.added_schemes import AddedScheme, check_and_run
from counting.report.count_series import CountSeries
from counting.report.cross_checks import cross_check_faults
from counting.report.study import Study
from counting.report.wording import render_macro
from counting.schemes.names import name_of, note_on_other_schemes
from counting.schemes.scheme import BUILT_IN, NUMBERED, Scheme
from counting.support.escaping import one_line

# Columns and curves of ours that are not a scheme's.
_RESERVED = (
    "n", "ratio", "found", "bound", "lower bound", "limit", "best built-in", "best known",
    "threshold method", "printed in the paper", "meet-in-middle limit",
)  # fmt: skip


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
        """Of the printed table, which only the paper's own study has."""
        return cells_of(self.rows) if self.study.is_paper else []

    @cached_property
    def added(self) -> list[Scheme]:
        """Each added scheme under the name that all files give it, which carries any warning."""
        taken = {_letters(name) for s in BUILT_IN for name in (s.name, name_of(s))}
        taken |= set(map(_letters, _RESERVED))
        labelled = []
        for added in self.added_with_checks:
            if added.scheme in BUILT_IN:
                labelled.append(added.scheme)
                continue
            name = one_line(added.scheme.name).strip() or "unnamed"
            while {_letters(name), _letters(f"{name} limit")} & taken:
                name += " (added)"
            taken |= {_letters(name), _letters(f"{name} limit")}
            labelled.append(Scheme(name + added.warning, added.scheme.steps))
        return labelled

    @property
    def cells_of_the_variant(self) -> list[AuditedCell]:
        return [cell for cell in self.cells if cell.verdict == MATCHES_UNCOUNTED]

    @cached_property
    def confirmed_rows(self) -> list[Evidence]:
        """Those with a run, new or recorded, and no fault."""
        return [row for row in self.rows if (row.fresh or row.recorded) and not row.faults()]

    def runs_of(self, scheme: Scheme) -> dict[str, tuple[int, ...]]:
        """The sizes at which it was run "now", has a "stored" run, has "failed", or has "none"."""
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

    def alike_in(self, status: str) -> dict[tuple[int, ...], list[Scheme]]:
        """The verified schemes, grouped by the sizes at which their runs have this status."""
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
        return cross_check_faults(self.study, self.series, self.compared)

    def faults(self) -> list[str]:
        """Every disagreement, as a sentence. Those of the added schemes come first."""
        faults = [
            fault
            for added in self.added_with_checks
            for fault in render_macro("on_faults_of", added)
        ]
        if unexplained := [cell for cell in self.cells if cell.verdict == UNEXPLAINED]:
            places = "; ".join(f"{cell.printed} at n = {cell.n}" for cell in unexplained)
            faults.append(f"Printed, and matching no formula: {places}.")
        return list(dict.fromkeys(faults + disagreements(self.rows) + self.cross_check_faults))

    def notes(self, schemes: list[Scheme]) -> list[str]:
        """What a reader must know of those among these schemes that are not the paper's."""
        notes = note_on_other_schemes(
            [name_of(s) for s in schemes if s in BUILT_IN and s not in NUMBERED]
        )
        return notes + self.notes_on_soundness(schemes)

    def notes_on_soundness(self, schemes: list[Scheme]) -> list[str]:
        """Where the users' schemes among these are known to be sound. Equal cases go together."""
        names = defaultdict(list)
        for scheme, added in zip(self.added, self.added_with_checks, strict=True):
            if scheme in schemes and scheme not in BUILT_IN:
                names[render_macro("on_soundness", added)[0]].append(scheme.name)
        return [
            f"Added to this study, {known}: {', '.join(group)}." for known, group in names.items()
        ]


def _letters(name: str) -> str:
    """Names that differ only in case or punctuation would be taken for each other."""
    return re.sub(r"[\W_]", "", name.casefold()) or name
