"""Twelve priced activities with three levels each, beside the same network without prices."""

import stochalloc as sa
from tests.benchmarks.yardstick import spent

QUESTIONS = {
    "best chance within a budget": {"objective": "on-time", "budget": 1000},
    "least cost": {},
    "least cost within a budget": {"budget": 1000},
    "deadline": {"objective": "deadline", "confidence": 0.5},
}


def run(corpus):
    def seconds(project):
        sa.solve(project)
        return spent(lambda repeat: sa.solve(project.replace(due_date=22 + repeat)), 5)

    plain = seconds(sa.example("levels_twelve"))
    for name, settings in QUESTIONS.items():
        own = seconds(sa.example("levels_priced").replace(**settings))
        print(f"{name}: {1000 * own:.0f} ms, {own / plain:.1f} times the plain solve")
