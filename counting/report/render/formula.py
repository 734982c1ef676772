"""Write a formula as LaTeX that fits one column of a two-column page."""

import sympy as sp

from counting.schemes.recurrences import aligned, formula_length

LINE = 34  # in characters of the main line


def as_latex(expression: sp.Expr) -> str:
    """Write the formula as the body of a displayed equation. It needs amsmath."""
    expression = sp.piecewise_fold(expression)
    if not isinstance(expression, sp.Piecewise):
        lines = _lines(expression)
    else:
        lines = []
        for value, condition in expression.args:
            when = (
                r"\text{otherwise}"
                if condition is sp.true
                else rf"\text{{for }} {sp.latex(condition)},"
            )
            *first, last = _lines(value)
            fits = formula_length(last) < LINE // 2
            lines += (
                [*first, rf"{last} \quad {when}"] if fits else [*first, last, rf"\qquad {when}"]
            )
    return lines[0] if len(lines) == 1 else aligned(lines)


def _lines(total: sp.Expr) -> list[str]:
    sums_last = sorted(total.as_ordered_terms(), key=lambda term: term.has(sp.Sum))
    first, *terms = map(sp.latex, sums_last)
    lines = [first]
    for term in terms:
        signed = f"- {term[1:].lstrip()}" if term.startswith("-") else f"+ {term}"
        if formula_length(longer := f"{lines[-1]} {signed}") <= LINE:
            lines[-1] = longer
        else:
            lines.append(rf"\quad {signed}")
    return lines
