"""Many solves: sweeps, sensitivity, random networks and comparisons of methods."""

from .comparison import compare_methods, fibonacci_experiment, paired_tests
from .random_networks import indicators, random_project
from .risk_ranking import risk_ranking
from .schedule import schedule
from .sensitivity import marginal_values, sensitivity

__all__ = [
    "compare_methods",
    "fibonacci_experiment",
    "indicators",
    "marginal_values",
    "paired_tests",
    "random_project",
    "risk_ranking",
    "schedule",
    "sensitivity",
]
