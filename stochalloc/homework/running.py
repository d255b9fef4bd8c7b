"""Exercises on levelling and on earned value. Each draws one, or gives None if it would have no point."""

from functools import partial

from .. import plots
from ..model.activity import Activity
from ..model.project import Project
from ..studies.classic.schedule import schedule
from ..studies.under_way.replay import replay
from .dice import Dice, network
from .parts import Cell, Problem, Question, short, summed

_WORKERS = 4
_EARNED_SCHEDULE = "The earned schedule is the time at which the planned value reaches today's earned value."
_PROOF_SECONDS = 60  # far more than six activities ever take


def levelling(dice: Dice) -> Problem | None:
    """The rule has no ties to break, and misses the shortest schedule."""
    activities = [
        Activity(name, own, work=dice.between(1, 7), needs={"workers": dice.between(1, 3)})
        for name, own in network(dice, 6).items()
    ]
    project = Project(activities, uncertainty="none", capacities={"workers": _WORKERS}, levelling="lst")
    unlimited = schedule(project.replace(levelling="none"))
    late = unlimited.to_frame().late_start
    by_rule = schedule(project)
    if not late.is_unique or by_rule.length <= unlimited.length:
        return None
    best = schedule(project.replace(levelling="best"), time_limit=_PROOF_SECONDS)
    if best.length == by_rule.length:
        return None
    passes = {step.activity: step.text for step in unlimited.steps() if step.direction == "backward"}
    backward = {name: text.partition(", so the slack")[0] + "." for name, text in passes.items()}
    decisions = [step for step in by_rule.decisions or () if step.started]
    decided = {name: step for step in decisions for name in step.started}
    starts = [Cell(name, "Start", decided[name].time, decided[name].text) for name in project.ids]
    working = [step.text for step in decisions]
    shortest = ", ".join(
        f"{name} at {short(start)}" for name, start in best.to_frame().early_start.sort_values().items()
    )
    lengths = [
        Cell("Under the rule", "Length", by_rule.length, f"Under the rule, the last finish is at {by_rule.length:g}."),
        Cell(
            "At best",
            "Length",
            best.length,
            f"Start {shortest}. No schedule is shorter than these {best.length:g} days.",
        ),
    ]
    questions = [
        Question(
            "With workers to spare, what are the late starts?",
            [Cell(name, "Late start", late[name], backward[name]) for name in project.ids[::-1]],
        ),
        Question(
            "At time 0 and at each finish, go through what is ready, "
            "the earliest late start first, and start whatever fits.",
            starts,
            working,
        ),
        Question("How long does that take, and how short can you make it?", lengths),
    ]
    point = (
        "The rule never keeps workers idle for what is about to be ready, "
        f"and so loses {by_rule.length - best.length:g} here."
    )
    story = f"There are {_WORKERS} workers. An activity holds those that it needs for its whole duration, in days."
    return Problem(project, story, questions, point, partial(plots.resource_use, best))


def earned_value(dice: Dice) -> Problem | None:
    """Dear work with slack is ahead, so SPI is above 1 although the project will be late."""
    before = {"A": "", "B": "A", "C": "A", "D": "B", "E": "CD"}
    days = {
        "A": dice.between(2, 5),
        "B": dice.one_of([8, 12]),
        "C": dice.one_of([8, 12]),
        "D": dice.between(5, 8),
        "E": dice.between(2, 4),
    }
    rates = {name: 10 * dice.between(1, 9) for name in before}
    today = days["A"] + dice.between(3, 5)
    quarters = {"A": 4, "B": dice.between(1, 2), "C": dice.between(2, 3), "D": 0, "E": 0}
    costs = {name: days[name] * rates[name] for name in before}
    earned = {name: costs[name] * quarters[name] // 4 for name in "ABC"}
    spent = {name: value + 10 * dice.between(0, 6) for name, value in earned.items()}
    activities = [
        Activity(
            name,
            list(own),
            work=days[name],
            cost=f"{costs[name]}*x",
            complete=quarters[name] / 4 or None,
            actual_cost=spent.get(name),
        )
        for name, own in before.items()
    ]
    project = Project(activities, uncertainty="none", status_date=today)
    classic, planned = schedule(project), schedule(project.baseline).length
    found = classic.earned_value
    assert found and found.spi and found.cpi and found.spi_t and found.actual_cost
    rate, extra = rates["B"] + rates["C"], earned["B"] + earned["C"]
    if found.spi < 1.055 or classic.length <= planned or extra > 8 * rate:
        return None
    run = today - days["A"]
    due = [costs["A"], run * rates["B"], run * rates["C"]]
    reached = (
        f"After A, the plan earns {rate} a day, and so reaches {found.earned_value:g} "
        f"at {days['A']} + {extra}/{rate} = {found.earned_schedule:.2f}."
    )
    values = [
        Cell(
            "Planned value",
            "",
            found.planned_value,
            f"All of A was due, and {run} days each of B and C: {summed(due)}.",
        ),
        Cell("Earned value", "", found.earned_value, f"Each cost times its share complete: {summed(earned.values())}."),
        Cell("Actual cost", "", found.actual_cost, f"What was spent: {summed(spent.values())}."),
        Cell("Earned schedule", "", found.earned_schedule, reached, 2),
    ]
    ratios = {
        "SPI": (found.spi, found.earned_value, found.planned_value),
        "CPI": (found.cpi, found.earned_value, found.actual_cost),
        "SPI(t)": (found.spi_t, found.earned_schedule, today),
    }
    indices = [
        Cell(name, "", value, f"{name} = {short(a)}/{short(b)} = {value:.2f}.", 2)
        for name, (value, a, b) in ratios.items()
    ]
    left = days["B"] * (4 - quarters["B"]) // 4
    lengths = [
        Cell("As it was planned", "Length", planned, f"A, B, D and E take {summed(days[name] for name in 'ABDE')}."),
        Cell(
            "As it now stands",
            "Length",
            classic.length,
            f"From today, the rest of B and then D and E: {summed([today, left, days['D'], days['E']])}.",
        ),
    ]
    questions = [
        Question(f"Where does it stand at the end of day {today}? " + _EARNED_SCHEDULE, values),
        Question("Work out the indices. SPI(t) is the earned schedule over the time that has passed.", indices),
        Question("When will it end, if what remains goes at the planned pace?", lengths),
    ]
    point = (
        "Both schedule indices say that it is early, and it is late. "
        "C is ahead and earns much, but has slack; B is behind, and critical."
    )
    story = (
        "Each activity was planned to start as early as it can, with its cost spread evenly over its days. "
        f"The table shows how far each has come by the end of day {today}."
    )
    return Problem(project, story, questions, point, lambda: plots.earned_value(replay(project, points=today + 1)))
