"""The table that the main job prints first. It needs only exact counts, so it appears at once."""

from counting.paper import printed
from counting.report.render.references import SOURCE
from counting.report.render.table import Table
from counting.report.study import Study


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
        (*row, *(printed.TABLE[row[0]][1:] if study.is_paper else ())) for row in study.main_rows
    ]
    return Table(header, rows, title, full_values_in="paper-table.csv")
