# The public names, and where each is defined. `__init__.py` reads this file, and imports each on first use.

from .approximation import erlang_approximation
from .comparison import compare_methods
from .decisions import DecisionPath, decision_path
from .experiment import fibonacci_experiment, paired_tests
from .mattering.indices import importance
from .mattering.information import value_of_information
from .one_at_a_time import marginal_values, sensitivity
from .percentiles import activity_percentiles, schedule
from .random_networks import random_project
from .ranking import risk_ranking
from .states import StateGraph, state_graph
from .topology import indicators
from .under_way.replay import replay
from .wrong_forecasts import regret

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
