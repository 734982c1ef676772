"""Each scheme's recurrences and formula, as Markdown."""

from typing import NamedTuple

from counting.counts.symbolic import derive
from counting.report.count_series import has_rule
from counting.report.render import markup
from counting.report.render.formula import as_latex
from counting.report.study_results import StudyResults
from counting.report.wording import render_template
from counting.schemes.names import name_of
from counting.schemes.recurrences import notes_on, recurrences
from counting.schemes.scheme import BUILT_IN, NUMBERED, STAIRCASE, Scheme, plan


class _Written(NamedTuple):
    name: str
    notes: str
    recurrences: str
    formula: str | None


def schemes_written_out(results: StudyResults) -> str:
    agents = results.study.agents

    def written(scheme: Scheme) -> _Written:
        notes = [
            "It is not in the paper." if scheme in BUILT_IN and scheme not in NUMBERED else "",
            markup.sentences(results.notes_on_soundness([scheme])),
            *notes_on(scheme.name, scheme.steps, agents, results.study.sizes[:3]),
        ]
        formula = (
            None if has_rule(scheme, agents) else as_latex(derive(scheme, agents, folded=True))
        )
        return _Written(
            name_of(scheme),
            " ".join(filter(None, notes)),
            recurrences(plan(scheme, agents)),
            formula,
        )

    leading = [*results.added, *([] if STAIRCASE in results.added else [STAIRCASE])]
    schemes = [written(s) for s in [*leading, *(s for s in results.compared if s not in leading)]]
    has_trinomial = any("T_" in (scheme.formula or "") for scheme in schemes)
    return render_template(
        "schemes.md", agents=agents, schemes=schemes, has_trinomial=has_trinomial
    )
