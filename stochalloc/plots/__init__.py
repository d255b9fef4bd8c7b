"""Pictures of results. Each function returns a `Picture`, which shows itself in a notebook."""

from .chain import markov_chain
from .distribution import completion_cdf
from .front import front_allocations, pareto_front
from .network import network
from .picture import Picture
from .search import fibonacci_search

__all__ = ["Picture", "completion_cdf", "fibonacci_search", "front_allocations", "markov_chain", "network", "pareto_front"]
