"""Whatever a new built-in scheme lacks, one of these tests names it."""

from fractions import Fraction

import pytest
from oracles import NAMES

import counting
from counting.counts.formulas import FORMULAS
from counting.report.study import Study
from counting.schemes.built_in import RECORDS
from counting.schemes.scheme import plan


@pytest.mark.parametrize("name", NAMES)
def test_nothing_is_missing(name, root):
    record, others = RECORDS[name], [RECORDS[other] for other in NAMES if other != name]
    scheme = counting.Scheme.named(name)
    has = {
        "a formula in counts/formulas.py": name in FORMULAS,
        "a colour of its own": all(record.colour != other.colour for other in others),
        "a title of its own": all(record.title != other.title for other in others),
        "runs in the main job": scheme in Study.of(5, None, 0).verified,
        "only shares that estimate can handle": all(
            step.share in (1, Fraction(1, 2)) or step.share <= Fraction(1, 3)
            for step in plan(scheme, 9)
        ),
        "its name in the docstring of Scheme.named": f'"{name}"' in counting.Scheme.named.__doc__,
    }
    for pages in ["command-line.md"], ["mathematics.md", "better-schemes.md"]:
        text = "".join((root / "docs" / page).read_text("utf-8") for page in pages)
        has[f"a mention in docs/{pages[-1]}"] = f"`{name}`" in text
    assert [what for what, is_there in has.items() if not is_there] == []
