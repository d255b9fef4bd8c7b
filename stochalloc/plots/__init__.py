"""Pictures of results. Each function returns a `Picture`, which shows itself in a notebook.

>>> import stochalloc as sa
>>> sa.plots.completion_cdf(sa.solve(sa.example("three_activities"))).caption
'This plan ends by the due date of 8 with probability 26.8%.'
"""

from .drawing.picture import Picture
from .pictures.branching import branches, path_cdfs
from .pictures.chain import markov_chain, state_graph
from .pictures.classic import critical_path, longest_paths, merge_bias
from .pictures.crashing import time_cost_curve
from .pictures.deciding import odds, policy_map
from .pictures.decisions import decision_path
from .pictures.distribution import completion_cdf
from .pictures.estimates import completion_density, lateness_terms, percentiles
from .pictures.euler import euler_error
from .pictures.front import front_allocations, pareto_front
from .pictures.gantt import gantt
from .pictures.levels import chosen_levels, level_laws
from .pictures.mattering import importance, value_of_information
from .pictures.methods import convergence, experiment, methods
from .pictures.network import network, network_in_state
from .pictures.probability_curve import probability_curve
from .pictures.progress import earned_value, fever_chart, forecast_fan, performance_indices
from .pictures.regret import regret
from .pictures.resources import resource_use
from .pictures.risk import criticality, finish_dates, risk_tornado
from .pictures.search import fibonacci_search
from .pictures.search_path import search_path
from .pictures.sensitivity import tornado
from .pictures.steering import cost_distributions, policy_chain, policy_course
from .pictures.sweeps import explore, heat_map, one_way
from .sliders import slider_page

__all__ = [
    "Picture",
    "branches",
    "chosen_levels",
    "completion_cdf",
    "completion_density",
    "convergence",
    "cost_distributions",
    "critical_path",
    "criticality",
    "decision_path",
    "earned_value",
    "euler_error",
    "experiment",
    "explore",
    "fever_chart",
    "fibonacci_search",
    "finish_dates",
    "forecast_fan",
    "front_allocations",
    "gantt",
    "heat_map",
    "importance",
    "lateness_terms",
    "level_laws",
    "longest_paths",
    "markov_chain",
    "merge_bias",
    "methods",
    "network",
    "network_in_state",
    "odds",
    "one_way",
    "pareto_front",
    "path_cdfs",
    "percentiles",
    "performance_indices",
    "policy_chain",
    "policy_course",
    "policy_map",
    "probability_curve",
    "regret",
    "resource_use",
    "risk_tornado",
    "search_path",
    "slider_page",
    "state_graph",
    "time_cost_curve",
    "tornado",
    "value_of_information",
]
