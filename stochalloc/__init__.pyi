# The public names, and where each is defined. `__init__.py` reads this file, and imports each on first use.

from . import plots as plots
from . import studies
from . import ui as ui
from .examples import EXAMPLES, example
from .exporting import export
from .files.loading import load, loads, save
from .homework.exercise import Exercise, exercise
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
from .studies.classic.crashing import TimeCostCurve, time_cost_curve
from .studies.classic.schedule import Schedule, schedule
from .studies.curves import budget_curve, due_date_curve
from .studies.sweep import sweep
from .timing.alternative.paths import path_analysis
from .timing.completion import CompletionTime
from .timing.engines import completion_time

__version__: str
__all__ = [
    "EXAMPLES",
    "Activity",
    "Calendar",
    "CompletionTime",
    "Correlation",
    "CycleError",
    "Exercise",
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
    "Schedule",
    "StochallocError",
    "TimeCostCurve",
    "TooLargeError",
    "budget_curve",
    "completion_time",
    "due_date_curve",
    "evaluate",
    "example",
    "exercise",
    "export",
    "fit_erlang",
    "law",
    "load",
    "loads",
    "pareto_front",
    "path_analysis",
    "save",
    "schedule",
    "solve",
    "studies",
    "sweep",
    "time_cost_curve",
]
