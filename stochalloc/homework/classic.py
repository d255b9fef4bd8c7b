"""Exercises on CPM, PERT and crashing. Each function draws one, or gives None if that one would have no point."""

from functools import partial
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from .. import plots
from ..model.activity import Activity
from ..model.network import route
from ..model.project import Project
from ..studies.classic.crashing import time_cost_curve
from ..studies.classic.schedule import schedule
from .dice import Dice, network, paths_in
from .parts import Cell, Problem, Question, short, summed


def cpm(dice: Dice) -> Problem | None:
    """One critical path, and a near-critical one that differs from it in several activities."""
    before = network(dice, 7)
    days = {name: dice.between(2, 9) for name in before}
    paths = sorted(paths_in(before), key=lambda path: -sum(map(days.__getitem__, path)))
    longest, second, *_ = lengths = [sum(map(days.__getitem__, path)) for path in [*paths, []]]
    if (
        len(paths) < 3
        or not longest - 2 <= second < longest
        or lengths[2] == second
        or len(set(paths[1]) - set(paths[0])) < 2
    ):
        return None
    project = Project([Activity(name, own, work=days[name]) for name, own in before.items()], uncertainty="none")
    classic = schedule(project)
    table = classic.to_frame()
    steps = {(step.direction, step.activity): step.text for step in classic.steps()}
    columns = {"forward": ("early_start", "early_finish"), "backward": ("late_start", "slack")}

    def cells(direction: str, names: list[str]) -> list[Cell]:
        return [
            Cell(name, column.replace("_", " ").capitalize(), table.at[name, column], steps[direction, name])
            for name in names
            for column in columns[direction]
        ]

    sums = [f"{route(path)} takes {summed(map(days.__getitem__, path))}." for path in paths[:2]]
    ends = [
        Cell("The project's length", "", classic.length, f"The latest early finish is {longest}."),
        Cell(
            "The critical path", "", route(classic.critical_paths[0]), f"It is the activities without slack: {sums[0]}"
        ),
        Cell("The second longest path", "", route(paths[1]), sums[1]),
    ]
    questions = [
        Question("Draw the network, and do the forward pass from time 0.", cells("forward", list(before))),
        Question("Do the backward pass.", cells("backward", list(before)[::-1])),
        Question("Which paths must be watched?", ends),
    ]
    point = f"The second path is only {longest - second} shorter. Watching the critical path alone would miss it."
    story = "The table gives each activity's duration in days, and those that must finish before it starts."
    return Problem(project, story, questions, point, partial(plots.critical_path, classic))


def pert(dice: Dice) -> Problem | None:
    """A shorter path is so much less certain that it is the likelier one to be late."""
    before = network(dice, 5)
    estimates = {}
    for name in before:
        least, spread = dice.between(1, 6), dice.one_of([1, 1, 2, 3])
        estimates[name] = least, least + 3 * dice.between(0 if spread == 1 else 1, spread), least + 6 * spread
    means = {name: (a + 4 * m + b) // 6 for name, (a, m, b) in estimates.items()}
    variances = {name: ((b - a) // 6) ** 2 for name, (a, _, b) in estimates.items()}
    paths = sorted(paths_in(before), key=lambda path: -sum(map(means.__getitem__, path)))
    lengths = [sum(map(means.__getitem__, path)) for path in [*paths, [], []]]
    spreads = [sum(map(variances.__getitem__, path)) for path in [*paths, []]]
    due = lengths[0] + dice.between(2, 4)
    if (
        not lengths[0] > lengths[1] > lengths[2]
        or spreads[1] * (due - lengths[0]) ** 2 < 1.3 * spreads[0] * (due - lengths[1]) ** 2
    ):
        return None
    activities = [Activity(name, own, work="pert({}, {}, {})".format(*estimates[name])) for name, own in before.items()]
    project = Project(activities, due_date=due)
    classic = schedule(project)
    table = classic.to_frame()
    each = []
    for name, (a, m, b) in estimates.items():
        step = (
            f"{name}: the mean is ({a} + 4 × {m} + {b}) / 6 = {means[name]}, "
            f"and the variance is (({b} − {a}) / 6)² = {variances[name]}."
        )
        each += [Cell(name, "Mean", table.duration[name], step), Cell(name, "Variance", table.variance[name], step)]
    chances = [float(ndtr((due - length) / spread**0.5)) for length, spread in zip(lengths[:2], spreads)]
    of_paths = []
    for row, path, length, spread, chance in zip(("Critical path", "Second longest"), paths, lengths, spreads, chances):
        sums = (
            f"{route(path)} has the mean {summed(map(means.__getitem__, path))} and "
            f"the variance {summed(map(variances.__getitem__, path))}."
        )
        score = (
            f"z = ({due} − {length}) / √{spread} = {(due - length) / spread**0.5:.2f}, so its chance is {chance:.2f}."
        )
        of_paths += [
            Cell(row, "Activities", route(path), sums),
            Cell(row, "Mean", length, sums),
            Cell(row, "Variance", spread, sums),
        ]
        of_paths.append(Cell(row, "Chance", chance, score, 2))
    questions = [
        Question("Work out each activity's mean and variance as in classic PERT.", each),
        Question(
            f"Take each of the two longest paths to be normal. What is its chance of ending by day {due}?", of_paths
        ),
    ]
    point = (
        f"Classic PERT promises {classic.pert.on_time_probability:.2f}, from the critical path alone. "
        "The project needs "
        f"every path to be on time, so on the same assumptions its chance is at most {chances[1]:.2f}."
    )
    story = f"The table gives three estimates of each activity's duration, in days. The project is due at day {due}."
    return Problem(project, story, questions, point, partial(plots.critical_path, classic))


def crashing(dice: Dice) -> Problem | None:
    """A second path becomes critical before the cheapest length is reached."""
    before = network(dice, 5)
    days = {name: dice.between(4, 9) for name in before}
    room = {name: dice.between(1, 3) for name in before}
    prices = {name: 10 * dice.between(2, 12) for name in before}
    costs = {name: 100 * dice.between(2, 9) for name in before}
    overhead = 10 * dice.between(8, 16) + 5
    paths = sorted(paths_in(before), key=lambda path: -sum(map(days.__getitem__, path)))
    normal, second, *_ = [sum(map(days.__getitem__, path)) for path in [*paths, []]]
    shortest = max(sum(days[name] - room[name] for name in path) for path in paths)
    if not (normal - 2 <= second < normal and 4 <= normal - shortest <= 6):
        return None
    activities = [
        Activity(
            name,
            own,
            mean_duration=f"{days[name]} - {room[name]}*(x - 1)",
            cost=f"{costs[name]} + {room[name] * prices[name]}*(x - 1)",
            upper=2,
        )
        for name, own in before.items()
    ]
    project = Project(activities, uncertainty="none", indirect_cost=overhead)
    curve = time_cost_curve(project)
    lengths = list(range(normal, shortest - 1, -1))
    direct = dict(zip(lengths, np.interp(lengths, curve.lengths[::-1], curve.direct_costs[::-1]).round().tolist()))
    totals = {length: cost + overhead * length for length, cost in direct.items()}
    best = min(totals, key=totals.__getitem__)
    if not shortest < best < second:
        return None
    steps = {
        normal: (
            f"The critical path, {route(paths[0])}, takes {normal} days, "
            f"and the normal costs are {summed(costs.values())}."
        )
    }
    for (longer, shorter), row in zip(pairwise(curve.lengths), curve.to_frame()[1:].itertuples()):
        words = (
            f"From {short(longer)} to {short(shorter)} days, crash {row.crashed}, for {short(row.cost_per_time)} a day."
        )
        steps |= dict.fromkeys(range(round(shorter), round(longer)), words)
    slopes = []
    for name in before:
        step = (
            f"{name}: ({costs[name] + room[name] * prices[name]} − {costs[name]}) / "
            f"({days[name]} − {days[name] - room[name]}) = {prices[name]}."
        )
        slopes.append(Cell(name, "Cost a day", prices[name], step))
    why = f"A day is worth buying while it costs less than {overhead}, which is down to {best} days."
    total = f"{direct[best]:g} + {best} × {overhead} = {totals[best]:g}."
    questions = [
        Question("What does it cost to take one day off each activity?", slopes),
        Question(
            "What is the least direct cost of each length?",
            [Cell(f"{n} days", "Direct cost", direct[n], steps[n]) for n in lengths],
        ),
        Question(
            "Which length is cheapest in all?",
            [Cell("The length", "", best, why), Cell("Its total cost", "", totals[best], total)],
        ),
    ]
    point = (
        f"At {second} days, {route(paths[1])} becomes critical too. From then on a day must be taken off both paths."
    )
    story = (
        "Each activity can be shortened from its normal to its crash duration, "
        "in days, and its cost then rises evenly. "
        f"Every day of the project also costs {overhead}."
    )
    return Problem(project, story, questions, point, partial(plots.time_cost_curve, curve, total=True))
