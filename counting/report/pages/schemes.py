"""Each scheme's recurrences and formula, as Markdown."""

from typing import NamedTuple

from counting.counts.symbolic import derive
from counting.report.render import markup
from counting.report.render.formula import as_latex
from counting.report.render.references import SOURCE
from counting.report.study_results import StudyResults
from counting.report.wording import render_template
from counting.schemes.names import name_of
from counting.schemes.recurrences import notes_on, recurrences
from counting.schemes.scheme import BUILT_IN, NUMBERED, STAIRCASE, Scheme, plan
from counting.support.errors import NonlinearRuleError


class _SchemeText(NamedTuple):
    name: str
    notes: str
    recurrences: str
    formula: str | None


def schemes_markdown(results: StudyResults) -> str:
    agents = results.study.agents

    def written(scheme: Scheme) -> _SchemeText:
        notes = [
            f"It is {'' if scheme in NUMBERED else 'not '}from {SOURCE}."
            if scheme in BUILT_IN
            else "",
            markup.sentences(results.soundness_notes([scheme])),
            *notes_on(scheme.name, scheme.steps, agents, results.study.sizes[:3]),
        ]
        try:
            formula = as_latex(derive(scheme, agents, folded=True))
        except NonlinearRuleError:
            formula = None
        return _SchemeText(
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
