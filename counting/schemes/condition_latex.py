"""Write a linear condition in LaTeX."""

from typing import Any

from counting.schemes.conditions import ONE, Condition, Floor, Test, in_order, parts_of, sides

_SIZES = {"a": r"\lvert K_1 \rvert", "b": r"\lvert K_2 \rvert", "n": "n"}
_RELATIONS = {"<=": r"\le", "==": "=", "!=": r"\ne"}


def requirements(condition: Condition) -> list[str]:
    """Write each of the things that must all hold."""
    return [_written(part) for part in parts_of(condition, needs_all=True)]


def _written(condition: Condition) -> str:
    if not isinstance(condition, Test):
        word = rf"\text{{ {'and' if condition.needs_all else 'or'} }}"
        return f"({word.join(map(_written, condition.parts))})" if condition.parts else "0 = 1"
    (left, right), relation = sides(condition), _RELATIONS[condition.relation]
    if condition.relation == "<=" and (ONE, 1) in left:
        left, relation = left[:-1], "<"
    return f"{_sum(left)} {relation} {_sum(right)}"


def _sum(terms: list[tuple[Any, int]]) -> str:
    return " + ".join(_term(*term) for term in terms).replace("+ -", "- ") or "0"


def _term(atom: Any, coefficient: int) -> str:
    if atom == ONE:
        return str(coefficient)
    factor = {1: "", -1: "-"}.get(coefficient, str(coefficient))
    if not isinstance(atom, Floor):
        return factor + _SIZES[atom]
    top = _sum(in_order(atom.form))
    return rf"{factor}\lfloor {f'({top})' if len(atom.form) > 1 else top}/{atom.divisor} \rfloor"
