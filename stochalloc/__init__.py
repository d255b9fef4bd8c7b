"""Resource allocation in project networks with random durations.

>>> import stochalloc as sa
>>> plan = sa.solve(sa.example("three_activities").replace(due_date=12))
>>> round(plan.mean, 2)
14.39
"""

import importlib
from types import ModuleType

from . import studies
from .examples import EXAMPLES, example
from .exporting import export
from .files.loading import load, loads, save
from .model.activity import Activity, Level
from .model.calendar import Calendar
from .model.correlations import Correlation
from .model.errors import (
    CycleError,
    FileError,
    FormulaError,
    InfeasibleError,
    MethodError,
    ProjectError,
    StochallocError,
    TooLargeError,
)
from .model.fitting import fit_erlang
from .model.goals import Goals
from .model.law_syntax import law
from .model.laws import Law
from .model.links import Link
from .model.project import Project
from .model.risks import Risk
from .solvers.alternative.run import Run
from .solvers.continuous.pareto import ParetoFront, pareto_front
from .solvers.plan import Plan
from .solvers.solve import evaluate, solve
from .studies.curves import budget_curve, due_date_curve
from .studies.sweep import sweep
from .timing.alternative.paths import path_analysis
from .timing.completion import CompletionTime
from .timing.engines import completion_time

__version__ = "0.1.0"
__all__ = [
    "EXAMPLES",
    "Activity",
    "Calendar",
    "CompletionTime",
    "Correlation",
    "CycleError",
    "FileError",
    "FormulaError",
    "Goals",
    "InfeasibleError",
    "Law",
    "Level",
    "Link",
    "MethodError",
    "ParetoFront",
    "Plan",
    "Project",
    "ProjectError",
    "Risk",
    "Run",
    "StochallocError",
    "TooLargeError",
    "budget_curve",
    "completion_time",
    "due_date_curve",
    "evaluate",
    "example",
    "export",
    "fit_erlang",
    "law",
    "load",
    "loads",
    "pareto_front",
    "path_analysis",
    "save",
    "solve",
    "studies",
    "sweep",
]


def __getattr__(name: str) -> ModuleType:
    """`plots` and `ui` load on first use, since Bokeh and Panel are slow to import."""
    if name in ("plots", "ui"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
