"""A study with all that was found for it. Every exhibit and page reads this."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from counting.paper.audit import UNEXPLAINED, AuditedCell, cells_of
from counting.paper.evidence import Evidence, disagreements, gather_evidence
from counting.report.added_schemes import AddedScheme, check_and_run
from counting.report.count_series import CountSeries
from counting.report.study import Study
from counting.schemes.names import name_of, not_the_papers
from counting.schemes.scheme import ANCHORED, BUILT_IN, NUMBERED, PINNED, STAIRCASE, Scheme
from counting.support.digits import spans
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
    trials: list[AddedScheme]  # of the added schemes, in their order

    @classmethod
    def of(cls, study: Study, record: Path | None) -> Self:
        rows = gather_evidence(study.sizes, study.agents, study.run_up_to, record, study.verified)
        run = [row for row in rows if row.n <= study.run_up_to]
        trials = [check_and_run(scheme, study, run) for scheme in study.added]
        return cls(study, rows, trials)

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
        for trial in self.trials:
            if trial.scheme in BUILT_IN:
                labelled.append(trial.scheme)
                continue
            name = one_line(trial.scheme.name).strip() or "unnamed"
            while {_letters(name), _letters(f"{name} limit")} & taken:
                name += " (added)"
            taken |= {_letters(name), _letters(f"{name} limit")}
            labelled.append(Scheme(name + warning_on(trial), trial.scheme.steps))
        return labelled

    def with_added(self, *schemes: Scheme) -> list[Scheme]:
        return [*schemes, *(scheme for scheme in self.added if scheme not in schemes)]

    @property
    def compared(self) -> list[Scheme]:
        return self.with_added(*self.study.audited, ANCHORED, PINNED, STAIRCASE)

    def faults(self) -> list[str]:
        """Every disagreement, as a sentence. Those of the added schemes come first."""
        faults = [fault for trial in self.trials for fault in trial.faults()]
        if unexplained := [cell for cell in self.cells if cell.verdict == UNEXPLAINED]:
            places = "; ".join(f"{cell.printed} at n = {cell.n}" for cell in unexplained)
            faults.append(f"Printed, and matching no formula: {places}.")
        return list(dict.fromkeys(faults + disagreements(self.rows)))

    def notes(self, schemes: list[Scheme]) -> list[str]:
        """What a reader must know of those among these schemes that are not the paper's."""
        notes = not_the_papers([name_of(s) for s in schemes if s in BUILT_IN and s not in NUMBERED])
        return notes + self.standing_of(schemes)

    def standing_of(self, schemes: list[Scheme]) -> list[str]:
        """Where the users' schemes among these are known to be sound. Equal cases go together."""
        names = defaultdict(list)
        for scheme, trial in zip(self.added, self.trials, strict=True):
            if scheme in schemes and scheme not in BUILT_IN:
                names[_standing(trial)].append(scheme.name)
        return [
            f"Added to this study, {standing}: {', '.join(group)}."
            for standing, group in names.items()
        ]


def warning_on(trial: AddedScheme) -> str:
    if trial.is_unsound:
        return " (unsound)"
    if trial.failed_runs:
        return " (unconfirmed)"
    return "" if trial.checks or trial.scheme in BUILT_IN else " (unchecked)"


def _standing(trial: AddedScheme) -> str:
    if trial.is_unsound:
        return "but unsound, so that a low count is no gain"
    if trial.failed_runs:
        return "but with a run that fails its checks"
    if not trial.checks:
        return "and not checked for soundness at any size"
    return f"sound at n = {spans(v.tasks for v in trial.checks)}, and unchecked at other sizes"


def _letters(name: str) -> str:
    """Names that differ only in case or punctuation would be taken for each other."""
    return re.sub(r"[\W_]", "", name.casefold()) or name
