"""Check a scheme that a user adds to a study for soundness, and run it on the study's rows."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from counting.counts.exact import count
from counting.paper.evidence import Evidence
from counting.paper.seeded_run import seeded_instance, verified_run
from counting.report.study import Study
from counting.schemes.scheme import BUILT_IN, CLASSICAL, Scheme
from counting.schemes.soundness import Verdict, cases_to_check, check
from counting.support.errors import LimitExceededError, UndefinedSchemeError

QUICK_CASES = 5000  # sizes between the table's rows are checked too, if they are this cheap


@dataclass(frozen=True)
class AddedScheme:
    scheme: Scheme
    checks: list[Verdict]
    passed: list[int]  # the sizes at which its run agreed with its count
    failed_runs: list[int]  # the sizes at which its tally or its partition was wrong
    wrong_optima: list[int]

    @property
    def missed(self) -> list[Verdict]:
        return [verdict for verdict in self.checks if not verdict.sound]

    @property
    def is_unsound(self) -> bool:
        return bool(self.missed or self.wrong_optima)

    @property
    def ok(self) -> bool:
        return not (self.is_unsound or self.failed_runs)

    @property
    def checked(self) -> list[int]:
        return [verdict.tasks for verdict in self.checks]

    @property
    def warning(self) -> str:
        """Return the warning that follows the scheme's name in every file."""
        if self.is_unsound:
            return " (unsound)"
        if self.failed_runs:
            return " (unconfirmed)"
        return "" if self.checks or self.scheme in BUILT_IN else " (unchecked)"


def check_and_run(scheme: Scheme, study: Study, rows: Sequence[Evidence]) -> AddedScheme:
    """Check the scheme, and run it on the seeded instances of these rows without recording."""
    checks = [check(scheme, n, study.agents) for n in _checkable(scheme, study)]
    added = AddedScheme(scheme, checks, [], [], [])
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


def _checkable(scheme: Scheme, study: Study) -> list[int]:
    """Select the rows that `check` can handle, and the sizes of the curves that are cheap."""

    def cases(tasks: int) -> int | None:
        with suppress(
            UndefinedSchemeError, LimitExceededError
        ):  # the report lists the sizes that were not checked
            return cases_to_check(scheme, tasks, study.agents)[1]
        return None

    def quick(sizes: range) -> list[int]:
        return [n for n in sizes if (total := cases(n)) and total <= QUICK_CASES]

    # It is proved sound, and a large row with ten agents takes half a minute.
    if scheme in BUILT_IN:
        return quick(study.span[:20])
    sizes = {n for n in study.sizes if cases(n)} | set(quick(study.span[:20]))
    # If all the study's sizes are too large to check, small sizes may still reveal a fault.
    return sorted(sizes) or quick(range(study.agents, study.agents + 10))
