"""Deadlines with risks: how close the default method comes to an independent integer programme."""

import numpy as np

import stochalloc as sa
from tests.solvers.chance_support import random_case

PROJECTS = 200


def excess(case, best, engine="auto", **settings):
    """None if the programme finds no plan."""
    return best and sa.solve(case.project(**settings), engine=engine).objective / best - 1


def nearly_fixed(case):
    return excess(case, case.best(stretch=1.002), uncertainty="uniform(0.998, 1.002)")


def huge_price(case):
    case = case._replace(due_date=max(case.lengths(0.6))[0])
    return excess(case, case.best("cost", price=1e9), objective="cost", lateness="expected", lateness_cost=1e9)


def budget_of(case):
    return 10 * case.normal.sum() + 0.2 * case.extra.sum()


def best_chance(case):
    plan = sa.solve(case.project(objective="on-time", budget=budget_of(case)))
    return case.best("on-time", budget=budget_of(case)) - plan.objective


def earliest_date(case):
    case = case._replace(due_date=case.percentile(1) - 1)
    try:
        sa.solve(case.project(budget=budget_of(case)))
    except sa.InfeasibleError as error:
        return error.remedy["due_date"] / case.best("date", budget=budget_of(case)) - 1
    raise AssertionError("the date cannot be met")


QUESTIONS = {
    "cost, fixed durations": lambda case: excess(case, case.best()),
    "cost, fixed durations, simulated": lambda case: excess(case, case.best(), "simulation"),
    "cost, durations within 0.2%, against their longest": nearly_fixed,
    "lateness at 1e9": huge_price,
    "best chance within a budget": best_chance,
    "earliest date within a budget": earliest_date,
}


def run(corpus):
    for name, question in QUESTIONS.items():
        found = [miss for seed in range(PROJECTS) if (miss := question(random_case(seed))) is not None]
        print(f"{name}: {len(found)} projects, median {np.median(found):.4%}, worst {max(found):.4%}", flush=True)
