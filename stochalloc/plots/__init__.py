"""Pictures of results. Each function returns a `Picture`, which shows itself in a notebook.

>>> import stochalloc as sa
>>> sa.plots.completion_cdf(sa.solve(sa.example("three_activities"))).caption
'This plan ends by the due date of 8 with probability 26.8%.'
"""

from .drawing.picture import Picture
from .pictures.branching import branches, odds, path_cdfs, policy_map
from .pictures.chain import markov_chain, state_graph
from .pictures.decisions import decision_path, regret
from .pictures.distribution import completion_cdf
from .pictures.estimates import completion_density, euler_error, lateness_terms, percentiles
from .pictures.front import front_allocations, pareto_front
from .pictures.gantt import gantt
from .pictures.levels import chosen_levels, level_laws, probability_curve
from .pictures.methods import convergence, experiment, methods
from .pictures.network import network, network_in_state
from .pictures.search import fibonacci_search
from .pictures.search_path import search_path
from .pictures.sensitivity import tornado
from .pictures.sweeps import explore, heat_map, one_way

__all__ = [
    "Picture",
    "branches",
    "chosen_levels",
    "completion_cdf",
    "completion_density",
    "convergence",
    "decision_path",
    "euler_error",
    "experiment",
    "explore",
    "fibonacci_search",
    "front_allocations",
    "gantt",
    "heat_map",
    "lateness_terms",
    "level_laws",
    "markov_chain",
    "methods",
    "network",
    "network_in_state",
    "odds",
    "one_way",
    "pareto_front",
    "path_cdfs",
    "percentiles",
    "policy_map",
    "probability_curve",
    "regret",
    "search_path",
    "state_graph",
    "tornado",
]
