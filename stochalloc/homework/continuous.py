"""Exercises on the Markov chain and on the Fibonacci search. Each draws one, or None if it would have no point."""

from dataclasses import replace
from functools import partial

from .. import plots
from ..model.activity import Activity
from ..model.project import Project
from ..plots.drawing.picture import Picture
from ..solvers.plan import Plan
from ..solvers.solve import solve
from ..timing.engines import completion_time
from .dice import Dice
from .parts import Cell, Problem, Question, short

_NETWORKS = (  # each activity's predecessors
    {"A": "", "B": "", "C": "A"},
    {"A": "", "B": "A", "C": "A", "D": "BC"},
    {"A": "", "B": "", "C": "AB", "D": "A"},
    {"A": "", "B": "", "C": "A", "D": "BC"},
)
_BRACKETS = 3


def markov_chain(dice: Dice) -> Problem | None:
    """The mean is well above the critical path."""
    before = dice.one_of(_NETWORKS)
    means = {name: dice.one_of([2, 3, 4, 5, 6, 8, 10, 12]) for name in before}
    project = Project([Activity(name, list(own), work=means[name]) for name, own in before.items()])
    time = completion_time(project)
    chain, path = time.chain, project.critical_path_length()
    assert chain is not None
    if time.mean() < path + 1.001:
        return None
    left = {len(chain) - 1: 0.0}
    cells = []
    for state in reversed(range(len(chain) - 1)):
        moves = [(target, means[project.ids[activity]]) for target, activity, _ in chain.moves(state)]
        left[state] = (1 + sum(left[target] / mean for target, mean in moves)) / sum(1 / mean for _, mean in moves)
        above = " + ".join(["1", *(f"{left[target]:.2f}/{mean}" for target, mean in moves)])
        below = " + ".join(f"1/{mean}" for _, mean in moves)
        done = ", ".join(sorted(chain.finished(state))) or "nothing"
        step = (
            f"With {done} finished, which is the state {chain.label(state)}: ({above}) / ({below}) = {left[state]:.2f}."
        )
        cells.append(
            (len(chain.finished(state)), Cell(f"With {done} finished", "Mean time left", left[state], step, 1))
        )
    backwards = [cell for _, cell in sorted(cells, key=lambda pair: (-pair[0], pair[1].row))]
    counted = (
        "A state is a set of finished activities that holds the predecessors of each. "
        f"There are {len(chain)}. Each is named by what is running, with a star on what has finished and waits."
    )
    questions = [
        Question(
            "Draw the Markov chain, to the state in which all is finished.",
            [Cell("The number of states", "", len(chain), counted)],
        ),
        Question(
            "Work back from the end. A rate is one over a mean, "
            "and the time left is (1 + Σ rate × time left after that move) / Σ rate.",
            backwards,
        ),
        Question(
            "How long would it take if every activity took just its mean?",
            [Cell("The critical path's length", "", path, f"On the means, it takes {path:g}.")],
        ),
    ]
    point = (
        f"The mean is {time.mean():.1f}, and not {path:g}, "
        "since the project waits for whichever path turns out longest."
    )
    story = (
        "Each activity's duration is exponential, with the mean in the table. "
        "It starts when its predecessors have finished."
    )
    return Problem(project, story, questions, point, partial(plots.markov_chain, time))


def fibonacci(dice: Dice) -> Problem | None:
    """The search speeds up one activity until the project is just on time, and is then stuck."""
    works = {"A": dice.between(2, 14), "B": dice.between(2, 14)}
    price, speed = dice.between(10, 20), dice.one_of([1.5, 2, 2.5])
    other, longer = sorted(works, key=works.__getitem__)
    due = works[other] + works[longer] / speed
    if works[other] == works[longer] or not due.is_integer() or 2 * works[other] < works[longer]:
        return None
    activities = [Activity("A", work=works["A"]), Activity("B", ["A"], work=works["B"])]
    project = Project(activities, due_date=due, lateness_cost=price, lateness="of-mean")
    plan, best = solve(project, "fibonacci"), solve(project)
    first = plan.trace.rounds[0]

    def cost(amounts: dict[str, float], value: float) -> str:
        x = dict.fromkeys(works, 1.0) | amounts
        direct = " + ".join(f"{works[name]} × {short(x[name])}" for name in works)
        time = " + ".join(f"{works[name]}/{short(x[name])}" for name in works)
        return f"{direct} + {price} × max(0, {time} − {due:g}) = {value:.2f}."

    probes = [Cell("At the start", "Cost", first.cost, cost({}, first.cost), 1)]
    for probe in (probe for probe in first.probes if probe.allowed):
        probes.append(
            Cell(f"{probe.activity} at 1.05", "Cost", probe.cost, cost({probe.activity: 1.05}, probe.cost), 1)
        )
    brackets = []
    for number, own in enumerate(first.brackets[:_BRACKETS], 1):
        lead = f"Step {number} has the interval from {short(own.low)} to {short(own.high)}."
        for side, x, value in (("Left", own.left, own.left_cost), ("Right", own.right, own.right_cost)):
            step = f"{lead} Its {side.lower()} point is {short(x)}, which costs {cost({longer: x}, value)}"
            brackets += [
                Cell(f"Step {number}", f"{side} point", x, step, 2),
                Cell(f"Step {number}", f"{side} cost", value, step, 1),
            ]
    stuck = works[other] + works[longer] * speed
    total = sum(works.values())
    kink = (
        f"It is just on time when {works[longer]}/x = {due:g} − {works[other]}, "
        f"at x = {speed:g}, and then costs {stuck:g}."
    )
    alike = (
        f"With x = {total}/{due:g} for both, it is just on time too, "
        f"and costs {total} × {total}/{due:g} = {best.objective:.2f}."
    )
    ends = [Cell("Where the line search is heading", "", speed, kink, 1), Cell("The cost there", "", stuck, kink, 1)]
    ends.append(Cell("The least cost with one x for both", "", best.objective, alike, 1))
    questions = [
        Question("Begin with x = 1 for both, and probe each by 0.05.", probes),
        Question(
            "Search along the one that helps most, from 1 to 3. "
            "The inner points lie 0.382 and 0.618 of the way, and the part beyond the dearer one is dropped. "
            "Carry four decimals in x.",
            brackets,
        ),
        Question("Where does it end, and could it have done better?", ends),
    ]
    point = (
        "On the kink, more of either activity is wasted and less is late. "
        "Only moving both at once helps, which this search never does."
    )
    story = (
        "Let w be an activity's number in the table. With resource x, from 1 to 3, it takes w/x days on average, "
        "and costs w times x. "
        f"Each day by which the mean finish is after day {due:g} costs {price}."
    )
    return Problem(project, story, questions, point, partial(_search_picture, plan))


def _search_picture(plan: Plan) -> Picture:
    """In the exercise's own words."""
    picture = plots.fibonacci_search(plan)
    caption = "The cost along the first line search. The bars are its intervals, each within the last."
    return replace(picture, caption=caption, y=replace(picture.y, label="Cost"))
