"""Every exhibit, in the order of the report. Each page reads this list."""

from counting.report.exhibits.audit import Audit, Cells
from counting.report.exhibits.best_known import BestKnown
from counting.report.exhibits.bound import BoundFigure, BoundTable
from counting.report.exhibits.counts import CountsTable
from counting.report.exhibits.difference import Difference
from counting.report.exhibits.exhibit import Exhibit
from counting.report.exhibits.memory import Memory
from counting.report.exhibits.methods import Methods
from counting.report.exhibits.paper_table import PaperTable
from counting.report.exhibits.ratio import Ratio
from counting.report.exhibits.ratio_by_agents import RatioByAgents
from counting.report.exhibits.runs import Runs
from counting.report.exhibits.savings import Savings
from counting.report.exhibits.splits import Splits

EXHIBITS: list[type[Exhibit]] = [
    Splits,
    PaperTable,
    Audit,
    Difference,
    Cells,
    Ratio,
    RatioByAgents,
    Savings,
    Memory,
    CountsTable,
    BoundFigure,
    BoundTable,
    BestKnown,
    Methods,
    Runs,
]
