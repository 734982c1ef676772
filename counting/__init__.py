"""Exact operation counts, and a solver that proves them, for bottleneck task distribution.

The names in `__all__` are the public interface. Submodules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from counting.counts.exact import count, lower_bound
from counting.schemes import Scheme, Step
from counting.solver.soundness import Verdict, check

__version__ = "0.1.0"

__all__ = [
    "N",
    "Scheme",
    "Solution",
    "Step",
    "Verdict",
    "asymptotic",
    "audit",
    "breakdown",
    "check",
    "count",
    "duration_costs",
    "estimate",
    "format_table",
    "formula",
    "lower_bound",
    "n",
    "plot_bound",
    "plot_ratio",
    "plot_ratio_by_agents",
    "plot_savings",
    "plot_solution",
    "read_instance",
    "solve",
    "table",
    "tour_costs",
]

# These need numpy, pandas, sympy, mpmath or matplotlib, so each is imported on first use.
_LAZY = {
    "costs.durations": ("duration_costs",),
    "costs.files": ("read_instance",),
    "costs.tours": ("tour_costs",),
    "counts.frames": ("breakdown", "table"),
    "counts.precision": ("estimate",),
    "counts.sums": ("N", "n"),
    "counts.symbolic": ("asymptotic",),
    "formulas": ("formula",),
    "paper.audit": ("audit",),
    "report.plots": ("plot_bound", "plot_ratio", "plot_ratio_by_agents", "plot_savings"),
    "report.solution_plot": ("plot_solution",),
    "report.tables": ("format_table",),
    "solver.solve": ("Solution", "solve"),
}

if TYPE_CHECKING:
    from counting.costs.durations import duration_costs
    from counting.costs.files import read_instance
    from counting.costs.tours import tour_costs
    from counting.counts.frames import breakdown, table
    from counting.counts.precision import estimate
    from counting.counts.sums import N, n
    from counting.counts.symbolic import asymptotic
    from counting.formulas import formula
    from counting.paper.audit import audit
    from counting.report.plots import plot_bound, plot_ratio, plot_ratio_by_agents, plot_savings
    from counting.report.solution_plot import plot_solution
    from counting.report.tables import format_table
    from counting.solver.solve import Solution, solve
else:

    def __getattr__(name: str) -> object:
        for module, names in _LAZY.items():
            if name in names:
                return getattr(import_module(f"counting.{module}"), name)
        raise AttributeError(f"module 'counting' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
