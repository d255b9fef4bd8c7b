"""The six indices of importance, against a plain simulation."""

import stochalloc as sa
from tests.benchmarks.measuring import seconds, show, timed


def run(corpus):
    network = sa.studies.random_project(300, rng=1)
    project = network.replace(uncertainty="pert(0.7, 1, 1.8)")

    def simulate():
        return sa.completion_time(project, engine="simulation").criticality()

    def rank():
        return sa.studies.importance(project)

    simulate(), rank()  # which may compile
    plain, (table, own) = timed(simulate, budget=3)[1], timed(rank, budget=6)
    error = table.filter(like="_error").max(axis=None)
    show("Importance of 300 activities", f"{seconds(own)}: {own / plain:.1f} simulations; errors up to {error:.3f}")
