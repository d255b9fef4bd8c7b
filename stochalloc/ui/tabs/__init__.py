"""The views of the explorer, each of which says what it requires of a project. Their order is that of the menus."""

from ...model.project import Project
from ..state.state import State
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
from .practice import Practice
from .progress import Progress
from .project import ProjectTab
from .register import Register
from .resources import Resources
from .risk import Risk
from .run import RunProject
from .schedule import Schedule
from .search import SearchSteps
from .sensitivity import Sensitivity
from .steering import Steering
from .trade_off import TradeOff

VIEWS: list[type[Tab]] = [
    *(Overview, LevelsOverview, BranchesOverview),
    *(Schedule, Gantt, Crashing, Resources),
    *(Chance, Completion, Risk, Chain),
    *(BestPlan, Network, SearchSteps, TradeOff, PickLevels, Recursions, PathByPath, Sensitivity, Decision),
    *(Steering, Game, Progress, Policy, RunProject),
    *(ProjectTab, Register),
    *(Lessons, Practice, Glossary),
]


def views_for(project: Project) -> dict[str, type[Tab]]:
    return {view.title: view for view in VIEWS if project.model.abilities >= set(view.requires)}


def views_in(state: State) -> dict[str, type[Tab]]:
    """All that can be opened, with the user's own."""
    return views_for(state.document.project) | dict(state.own_views)


def listed_views(state: State) -> dict[str, type[Tab]]:
    """Those on the menus. A view that has been reached by a link is there for as long as it is open."""
    views = views_in(state)
    titles = [title for title in state.listed_views if title in views]
    return {title: views[title] for title in [*titles, state.tab] if title in views} if titles else views
