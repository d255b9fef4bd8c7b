"""Exercises on resource levels and on alternative networks. Each draws one, or gives None if it would have no point."""

from fractions import Fraction
from functools import partial
from itertools import product

from .. import plots
from ..model.activity import Activity
from ..model.laws import Discrete
from ..model.project import Project
from ..solvers.solve import solve
from ..timing.alternative.paths import path_analysis
from .dice import Dice
from .parts import Cell, Problem, Question

Outcomes = dict[int, Fraction]  # the chance of each duration


def levels(dice: Dice) -> Problem | None:
    """The best plan gives nothing more to the activity that is longest on average."""
    laws = {name: _levels(dice, 3, first) for name, first in (("A", (1, 4)), ("B", (1, 4)), ("C", (4, 8)))}
    due = dice.between(6, 9)
    plans = [plan for plan in product(range(3), repeat=3) if sum(plan) == 2]
    in_series = {plan: _chance(due, laws["A"][plan[0]], laws["B"][plan[1]]) for plan in plans}
    alone = {plan: _chance(due, laws["C"][plan[2]]) for plan in plans}
    best, second = sorted(plans, key=lambda plan: -in_series[plan] * alone[plan])[:2]
    means = [sum(time * chance for time, chance in own[0].items()) for own in laws.values()]
    is_clear = in_series[best] * alone[best] > in_series[second] * alone[second] and means[2] > max(means[:2])
    if best[2] or not is_clear or not 0 < alone[best] < 1 or means[2] < means[0] + means[1]:
        return None
    activities = [Activity(name, ["A"] * (name == "B"), levels=_written(own)) for name, own in laws.items()]
    project = Project(activities, due_date=due, total_resource=5)
    solved = solve(project, "enumerate")
    tried = dict(solved.trace.tried)
    cells = []
    for plan in plans:
        amounts = tuple(level + 1 for level in plan)
        fitting = _fitting(due, laws["A"][plan[0]], laws["B"][plan[1]])
        step = (
            f"With {amounts}, A and then B are on time with {fitting} = {in_series[plan]}, and C with {alone[plan]}. "
            f"The product is {tried[amounts]:.3f}."
        )
        cells.append(Cell("A = {}, B = {}, C = {}".format(*amounts), "Chance", tried[amounts], step, 3))
    why = f"The greatest of those chances is {solved.objective:.3f}."
    chosen = [Cell(name, "Resource", amount, why) for name, amount in (solved.allocation or {}).items()]
    questions = [
        Question("What is the chance of ending on time under each plan that uses all 5 units?", cells),
        Question("Which plan is best?", chosen),
    ]
    point = (
        "C is the longer path on average, and yet gets nothing more. "
        "What counts is the chance of the due date, and not the mean."
    )
    story = (
        "Each activity gets 1, 2 or 3 units of resource, which sets the chances of its two possible durations. "
        f"There are 5 units in all, and the project is due at day {due}."
    )
    return Problem(project, story, questions, point, partial(plots.level_laws, project, solved.allocation))


def alternative(dice: Dice) -> Problem | None:
    """The likeliest path takes the spare unit where it does the other paths no good, or the other way round."""
    laws = {name: _levels(dice, 2, (1, 5)) for name in "ABCD"}
    tenths = dict(zip("BCD", dice.one_of([(4, 3, 3), (5, 3, 2), (5, 4, 1), (6, 3, 1)])))
    due = dice.between(6, 10)
    chances = {
        level: {name: _chance(due, laws["A"][level - 1], laws[name][2 - level]) for name in tenths} for level in (1, 2)
    }
    totals = {level: sum(own[name] * tenths[name] / 10 for name in tenths) for level, own in chances.items()}
    greedy, other = sorted(chances, key=lambda level: -chances[level]["B"])
    if chances[greedy]["B"] == chances[other]["B"] or totals[other] < totals[greedy] + Fraction(1, 25):
        return None
    activities = [Activity("A", arc=(1, 2), probability=1, levels=_written(laws["A"]))]
    for node, (name, share) in enumerate(tenths.items(), 3):
        activities.append(Activity(name, arc=(2, node), probability=share / 10, levels=_written(laws[name])))
    project = Project(activities, due_date=due, total_resource=3)
    by_the_paper, best = solve(project, "lexicographic"), solve(project)
    cells = []
    for level, own in chances.items():
        paths = path_analysis(project, {"A": level} | dict.fromkeys(tenths, 3 - level)).paths
        row = f"A gets {level}, the others {3 - level}"
        for path in sorted(paths, key=lambda path: path.activities):
            name = path.activities[-1]
            fitting = _fitting(due, laws["A"][level - 1], laws[name][2 - level])
            step = f"{row}. Along A and {name}, the durations that fit have the chance {fitting} = {own[name]}."
            cells.append(Cell(row, f"Along {name}", path.cdf(due), step, 3))
        weighted = " + ".join(f"{share / 10:g} × {own[name]}" for name, share in tenths.items())
        cells.append(
            Cell(
                row, "In all", float(totals[level]), f"{row}. In all it is {weighted} = {float(totals[level]):.3f}.", 3
            )
        )
    first = (
        f"A and B are the likeliest path, and do best if A gets {greedy}. "
        f"That plan's chance is {by_the_paper.objective:.3f}."
    )
    levels_of_a = [
        Cell("If the likeliest path chooses first", "A gets", (by_the_paper.allocation or {})["A"], first),
        Cell("In the best plan", "A gets", other, f"If A gets {other}, the chance is {best.objective:.3f}."),
    ]
    questions = [
        Question("What is the chance of ending on time, given that B, C or D is picked, and then in all?", cells),
        Question(
            "How much does A get? A path that chooses first takes the plan that is best for it alone.", levels_of_a
        ),
    ]
    point = "The likeliest path is not the whole project. What it gains by choosing first is less than the others lose."
    story = (
        "After A, chance picks just one of B, C and D. Each activity gets 1 or 2 units of resource, chosen beforehand, "
        f"and no path may use more than 3. The project is due at day {due}."
    )
    return Problem(project, story, questions, point, partial(plots.branches, best))


def _levels(dice: Dice, count: int, shortest: tuple[int, int]) -> list[Outcomes]:
    """Two durations, of which the shorter is likelier at each level."""
    soon = dice.between(*shortest)
    late = soon + dice.between(2, 4)
    return [{soon: Fraction(fifths, 5), late: Fraction(5 - fifths, 5)} for fifths in dice.some_of([1, 2, 3, 4], count)]


def _written(laws: list[Outcomes]) -> list[tuple[float, Discrete]]:
    return [
        (amount, Discrete(tuple((time, float(p)) for time, p in law.items()))) for amount, law in enumerate(laws, 1)
    ]


def _chance(due: int, first: Outcomes, second: Outcomes | None = None) -> Fraction:
    """That one activity, or two in a row, end by the due date."""
    pairs = product(first.items(), (second or {0: Fraction(1)}).items())
    return sum((p * q for (s, p), (t, q) in pairs if s + t <= due), Fraction(0))


def _fitting(due: int, first: Outcomes, second: Outcomes) -> str:
    """That chance as a sum."""
    pairs = product(first.items(), second.items())
    return " + ".join(f"{p} × {q} (for {s} + {t})" for (s, p), (t, q) in pairs if s + t <= due) or "0"
