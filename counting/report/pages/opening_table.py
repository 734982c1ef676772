"""The table that the main job prints first. It needs only exact counts, so it appears at once."""

from fractions import Fraction

from counting.counts.exact import count_rows
from counting.paper import printed
from counting.report.render.references import SOURCE
from counting.report.render.table import Table
from counting.report.study import Study
from counting.schemes.scheme import CLASSICAL, MEET_IN_MIDDLE


def opening_table(study: Study) -> Table:
    title = (
        f"Operation counts for {study.agents} agents and n tasks. Formula (6) of {SOURCE} counts "
        "the classical scheme, and formula (7) counts meet in the middle."
    )
    header = ["n", "formula (6)", "formula (7)", "(6)/(7)"]
    if study.is_paper:
        header += ["printed as (7)", "ratio"]
        title += " The paper's own table has the values under 'printed as (7)' and 'ratio'."
    rows = [
        (n, six, seven, Fraction(six, seven), *(printed.TABLE[n][1:] if study.is_paper else ()))
        for n, six, seven in count_rows(study.sizes, study.agents, [CLASSICAL, MEET_IN_MIDDLE])
    ]
    return Table(header, rows, title, full_values_in="paper-table.csv")
