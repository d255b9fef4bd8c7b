"""The tabs of the explorer, by kind of project."""

from .alternative import BranchesOverview, PathByPath, Policy
from .base import Tab
from .chain import Chain
from .completion import Completion
from .levels import LevelsOverview, PickLevels, Recursions
from .network import Network
from .overview import Overview
from .project import ProjectTab
from .run import RunProject
from .search import Search
from .sensitivity import Sensitivity
from .trade_off import TradeOff

TABS: dict[str, list[type[Tab]]] = {
    "continuous": [Overview, Network, Chain, Search, Completion, TradeOff, Sensitivity, ProjectTab],
    "levels": [LevelsOverview, PickLevels, Recursions, Sensitivity, ProjectTab],
    "alternative": [BranchesOverview, PathByPath, Policy, RunProject, Sensitivity, ProjectTab],
}
