"""The views of the explorer, by kind of project. Their order is that of the menus."""

from ...model.project import Project
from .alternative import BranchesOverview, PathByPath, Policy
from .base import Tab
from .chain import Chain
from .chance import Chance
from .completion import Completion
from .crashing import BestPlan, Crashing
from .decision import Decision
from .game import Game
from .gantt import Gantt
from .learn import Glossary, Lessons
from .levels import LevelsOverview, PickLevels, Recursions
from .network import Network
from .overview import Overview
from .project import ProjectTab
from .register import Register
from .risk import Risk
from .run import RunProject
from .schedule import Schedule
from .search import Search
from .sensitivity import Sensitivity
from .steering import Steering
from .trade_off import TradeOff

_LEARN: list[type[Tab]] = [Lessons, Glossary]
TABS: dict[str, list[type[Tab]]] = {
    "continuous": [
        Overview,
        *(Schedule, Gantt, Crashing),
        *(Chance, Completion, Risk, Chain),
        *(BestPlan, Network, Search, TradeOff, Sensitivity, Decision),
        *(Steering, Game),
        *(ProjectTab, Register),
        *_LEARN,
    ],
    "levels": [
        LevelsOverview,
        *(Schedule, Gantt),
        *(Chance, Risk),
        *(PickLevels, Recursions, Sensitivity, Decision),
        *(ProjectTab, Register),
        *_LEARN,
    ],
    "alternative": [BranchesOverview, PathByPath, Sensitivity, Decision, Policy, RunProject, ProjectTab, *_LEARN],
}


def views_for(project: Project) -> dict[str, type[Tab]]:
    return {view.title: view for view in TABS[project.kind]}
