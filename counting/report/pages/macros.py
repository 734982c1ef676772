"""numbers.tex: the headline numbers as LaTeX macros, so that a paper never retypes one."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction

from counting.counts.bound import lower_bound
from counting.paper.audit import MATCHES, MATCHES_UNCOUNTED, UNEXPLAINED
from counting.paper.claims import first_above_four
from counting.report.count_series import limit_of
from counting.report.render.latex_table import grouped
from counting.report.study_results import StudyResults
from counting.schemes.scheme import (
    BUILT_IN,
    CLASSICAL,
    MEET_IN_MIDDLE,
    MEET_IN_MIDDLE_PRINTED,
    PINNED,
    STAIRCASE,
)
from counting.searching.stored import best_known_counts
from counting.support.digits import in_full, is_huge, scientific, truncated
from counting.threshold.crossings import crossings, last_checked

Macro = tuple[str, int | str | None, str]  # its name, its value if it has one, and what it is
_UNITS = (
    ",One,Two,Three,Four,Five,Six,Seven,Eight,Nine,Ten,Eleven,Twelve,Thirteen,Fourteen,Fifteen,"
    "Sixteen,Seventeen,Eighteen,Nineteen"
)
_SAME_VALUE = (
    r"\providecommand{\countingvalue}{}\providecommand{\countingsame}[2]{"
    r"\renewcommand{\countingvalue}{#2}\ifx#1\countingvalue\else"
    r"\errmessage{Two studies give \string#1 different values: rename one scheme}\fi}"
)
_TENS = ",,Twenty,Thirty,Forty,Fifty,Sixty,Seventy,Eighty,Ninety"


def pages(results: StudyResults) -> dict[str, str]:
    """Write the two files of macros, and return their texts by file name."""
    macros = [*_general(results), *_by_size(results)]
    added = list(_of_added(results))

    def page(prefix: str) -> str:
        lines = [
            "% Written by `counting reproduce`. Ratios are truncated.",
            "% The lower bound is the count of ODP (Michalak et al. 2016).",
        ]
        if prefix and added:
            lines.append(_SAME_VALUE)
        # Two studies of one team share macros, so the named file defines each only once.
        define = r"\providecommand" if prefix else r"\newcommand"
        for macro in macros:
            lines += [f"{define}{text}% {what}" for text, what in _definitions(macro, prefix)]
        for macro, warning in added:
            for text, what in _definitions(macro, prefix, warning):
                lines.append(f"{define}{text}% {what}")
                if prefix:  # another study may have another scheme of this name
                    lines.append(rf"\countingsame{text}")
        return "\n".join([*lines, ""])

    named = f"{in_words(results.study.agents)}Agents"
    return {"numbers.tex": page(""), "numbers-named.tex": page(named)}


def _definitions(macro: Macro, prefix: str, warning: str = "") -> Iterator[tuple[str, str]]:
    """A warning is part of the value, as a comment would not reach the reader of a paper."""
    name, value, what = macro
    start = rf"{{\Counting{prefix}{name}"
    if value is not None:
        yield f"{start}}}{{{in_full(value) if isinstance(value, int) else value}{warning}}}", what
    if isinstance(value, int) and value >= 10**4:
        power = r"\ensuremath{{{} \times 10^{{{}}}}}".format(*scientific(value).split("e"))
        yield f"{start}Text}}{{{power if is_huge(value) else grouped(value)}{warning}}}", "to print"


def in_words(number: int) -> str:
    """A macro's name has no digits. 250 is TwoFifty."""
    hundreds, rest = divmod(number, 100)
    if number in (100, 1000):
        return "Hundred" if number == 100 else "Thousand"
    if hundreds:
        return in_words(hundreds) + ("Hundred" if rest < 10 else "") + in_words(rest)
    tens, units = (0, rest) if rest < 20 else divmod(rest, 10)
    return _TENS.split(",")[tens] + _UNITS.split(",")[units]


def _general(results: StudyResults) -> Iterator[Macro]:
    N = results.study.agents
    yield "Agents", N, "N, for every number below"
    yield "FirstAboveFour", first_above_four(N), "the least n at which (6)/(7) exceeds 4"
    if verdicts := [cell.verdict for cell in results.cells]:
        first = first_above_four(N, MEET_IN_MIDDLE_PRINTED)
        yield "FirstAboveFourPrinted", first, "the same for the printed variant"
        yield "Cells", len(verdicts), "cells in the printed table"
        yield "CellsMatching", verdicts.count(MATCHES), "that match (6) and (7)"
        yield "CellsUncounted", verdicts.count(MATCHES_UNCOUNTED), "that match the printed variant"
        yield "CellsUnexplained", verdicts.count(UNEXPLAINED), "that do neither"
    for name, scheme in ("", MEET_IN_MIDDLE), ("Pinned", PINNED), ("Staircase", STAIRCASE):
        limit = limit_of(CLASSICAL, scheme, N)
        yield f"{name}GainLimit", str(limit), f"the limit of classical over {scheme.name}"
    what = "the n from which its additions and multiplications are fewer than the maxes"
    for rival, n in crossings(N)._asdict().items():
        yield f"ThresholdOvertakes{_camel(rival)}", n, f"{what}, checked to {last_checked(N)}"


def _by_size(results: StudyResults) -> Iterator[Macro]:
    study, counts = results.study, results.series.counts
    found = best_known_counts(study.sizes, study.agents)
    for n in study.sizes:
        at, where = f"At{in_words(n)}", f"at n = {n}"
        gain = Fraction(counts(CLASSICAL)[n], counts(MEET_IN_MIDDLE)[n])
        yield f"Gain{at}", truncated(gain), f"(6)/(7) {where}"
        for scheme in (scheme for scheme in results.compared if scheme in BUILT_IN):
            yield _camel(scheme.name) + at, counts(scheme)[n], f"{scheme.name} {where}"
        yield f"Found{at}", found.get(n), f"the best count known {where}"
        if study.agents >= 3:
            yield f"LowerBound{at}", lower_bound(n), f"the lower bound {where}"
            for scheme in PINNED, STAIRCASE:
                excess = truncated(Fraction(counts(scheme)[n], lower_bound(n)))
                yield (
                    f"{_camel(scheme.name)}OverBound{at}",
                    excess,
                    f"{scheme.name} / bound {where}",
                )


def _of_added(results: StudyResults) -> Iterator[tuple[Macro, str]]:
    """No macro of ours starts with Added, GainOfAdded or OverBoundOfAdded."""
    taken, classical = {"Added"}, results.series.counts(CLASSICAL)
    for place, (scheme, added) in enumerate(
        zip(results.added, results.added_with_checks, strict=True), 1
    ):
        if scheme in BUILT_IN:
            continue
        name = f"Added{_camel(added.scheme.name)}"
        while name in taken:
            name += in_words(place)
        taken.add(name)
        for n in results.study.sizes:
            operations, at = results.series.counts(scheme)[n], f"{name}At{in_words(n)}"
            where = f"{scheme.name} at n = {n}"
            macros: list[Macro] = [(at, operations, f"the count of {where}")]
            if operations:
                gain = truncated(Fraction(classical[n], operations))
                macros.append((f"GainOf{at}", gain, f"classical over {where}"))
            if results.study.agents >= 3:
                excess = truncated(Fraction(operations, lower_bound(n)))
                macros.append((f"OverBoundOf{at}", excess, f"{where}, over the bound"))
            yield from ((macro, added.warning) for macro in macros)


def _camel(name: str) -> str:
    """Its Latin letters, with each digit spelled out."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = re.findall("[A-Za-z]+|[0-9]", plain)
    return "".join((in_words(int(w)) or "Zero") if w.isdigit() else w.capitalize() for w in words)
