"""The results that the picture tests draw, each worked out once."""

from functools import cache

import stochalloc as sa

THREE = sa.example("three_activities")
HOUSE = sa.example("house")
LEVELS = sa.example("levels_bridge")
NINE = sa.example("branching_nine")
LIBRARY = sa.example("library_fit_out")
STALLS = sa.example("search_stalls")

_NAMES = [
    "Agree the conference theme with the committee",
    "Invite and confirm keynote speakers",
    "Invite and confirm workshop leaders",
    "Review submitted papers",
    "Rehearsal",
]
CONFERENCE = sa.Project(
    [
        sa.Activity(_NAMES[0], work="pert(2, 3, 6)"),
        sa.Activity(_NAMES[1], _NAMES[:1], work="pert(10, 15, 35)"),
        sa.Activity(_NAMES[2], _NAMES[:1], work="pert(6, 10, 18)"),
        sa.Activity(_NAMES[3], _NAMES[2:3], work="pert(20, 30, 45)"),
        sa.Activity(_NAMES[4], [_NAMES[1], _NAMES[3]], work="pert(1, 1, 2)"),
    ]
)

solved = cache(sa.solve)
ending = cache(sa.completion_time)

_ON_A_PLAN = "completion_cdf completion_density criticality finish_dates gantt lateness_terms markov_chain merge_bias"
_MAKERS = {
    **dict.fromkeys([*_ON_A_PLAN.split(), "network", "percentiles"], lambda: [solved(HOUSE)]),
    **dict.fromkeys(["convergence", "methods"], lambda: [[solved(STALLS), solved(STALLS, "fibonacci")]]),
    **dict.fromkeys(["critical_path", "longest_paths"], lambda: [sa.schedule(HOUSE)]),
    **dict.fromkeys(["policy_chain", "policy_course"], lambda: [solved(THREE, "adaptive")]),
    **dict.fromkeys(["branches", "path_cdfs"], lambda: [solved(NINE)]),
    **dict.fromkeys(
        ["earned_value", "fever_chart", "forecast_fan", "performance_indices"],
        lambda: [sa.studies.replay(sa.example("under_way"), points=5)],
    ),
    "chosen_levels": lambda: [solved(LEVELS)],
    "cost_distributions": lambda: [solved(THREE, "adaptive"), solved(THREE)],
    "decision_path": lambda: [sa.studies.decision_path(LEVELS, "total_resource")],
    "euler_error": lambda: [solved(sa.example("time_cost_1"), "euler")],
    "experiment": lambda: [sa.studies.fibonacci_experiment([6], starts=1)],
    "explore": lambda: arguments("heat_map"),
    "fibonacci_search": lambda: [solved(THREE, "fibonacci")],
    "front_allocations": lambda: [sa.pareto_front(THREE, 5)],
    "heat_map": lambda: [sa.sweep(THREE, due_date=[8, 16, 24], total_resource=[2, 3.5, 6])],
    "importance": lambda: [sa.studies.importance(LIBRARY, samples=2048)],
    "value_of_information": lambda: [sa.studies.value_of_information(THREE, activities=2, samples=2048)],
    "level_laws": lambda: [LEVELS],
    "network_in_state": lambda: [solved(THREE), 3],
    "odds": lambda: [[("the start", 0.5), ("luck", 0.9)]],
    "one_way": lambda: [sa.sweep(STALLS, due_date=[12, 16, 20])],
    "pareto_front": lambda: [*arguments("front_allocations"), solved(THREE)],
    "policy_map": lambda: [solved(NINE, "adaptive"), "5"],
    "probability_curve": lambda: [sa.budget_curve(LEVELS), solved(LEVELS)],
    "resource_use": lambda: [sa.schedule(sa.example("shared_crane"))],
    "regret": lambda: [sa.studies.regret(THREE, [0.5, 1, 2], activities=1)],
    "risk_tornado": lambda: [sa.studies.risk_ranking(LIBRARY, samples=2048)],
    "search_path": lambda: [solved(STALLS, "fibonacci"), "1", "3"],
    "state_graph": lambda: [sa.studies.state_graph(THREE.replace(uncertainty="±50%"))],
    "time_cost_curve": lambda: [sa.time_cost_curve(sa.example("crashing"))],
    "tornado": lambda: [sa.studies.sensitivity(THREE, activities=2)],
}


@cache
def arguments(name):
    """What a public picture is drawn from."""
    return tuple(_MAKERS[name]())


def drawn(name, **options):
    """The data of each mark of that picture, followed by its arguments."""
    picture = getattr(sa.plots, name)(*arguments(name), **options)
    return data_of(picture), *arguments(name)


def data_of(picture):
    return {name: mark.data for name, mark in picture.marks.items()}


def hover(picture, mark, label):
    return picture.marks[mark].data[picture.marks[mark].tips[label]]
