"""Many solves: sweeps, sensitivity, random networks and comparisons of methods."""

from .activity_percentiles import activity_percentiles
from .approximation import erlang_approximation
from .comparison import compare_methods
from .decisions import DecisionPath, decision_path
from .experiment import fibonacci_experiment, paired_tests
from .mattering.indices import importance
from .mattering.information import value_of_information
from .random_networks import random_project
from .regret import regret
from .risk_ranking import risk_ranking
from .sensitivity import marginal_values, sensitivity
from .states import StateGraph, state_graph
from .topology import indicators
from .under_way.replay import replay

schedule = activity_percentiles  # its name up to 0.2.0

__all__ = [
    "DecisionPath",
    "StateGraph",
    "activity_percentiles",
    "compare_methods",
    "decision_path",
    "erlang_approximation",
    "fibonacci_experiment",
    "importance",
    "indicators",
    "marginal_values",
    "paired_tests",
    "random_project",
    "regret",
    "replay",
    "risk_ranking",
    "schedule",
    "sensitivity",
    "state_graph",
    "value_of_information",
]
