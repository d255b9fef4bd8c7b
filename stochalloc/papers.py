"""What the four papers print, beside what is computed here. The printed numbers are theirs, and nothing else is."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from .examples import example
from .solvers.alternative.run import Run
from .solvers.plan import Plan
from .solvers.solve import evaluate, solve
from .timing.alternative.paths import path_analysis
from .timing.engines import completion_time


class Line(NamedTuple):
    """`printed` is text, since its digits say how precise it is. A `reason` explains why the two may differ."""

    place: str
    printed: str
    computed: Sequence[float]
    reason: str = ""


def papers() -> pd.DataFrame:
    """A row for each figure: `paper`, `place`, `printed`, `computed`, whether it `agrees`, and else the `reason`."""
    sources = {
        "Afshar Nadjafi and Kolyaei": _fibonacci,
        "Azaron and Memariani": _bicriteria,
        "Hashemin, Fatemi Ghomi and Modarres": _levels,
        "Hashemin and Fatemi Ghomi": _alternative,
    }
    return pd.DataFrame(_row(paper, line) for paper, lines in sources.items() for line in lines())


def _row(paper: str, line: Line) -> dict[str, object]:
    """Figures agree if they are within one unit of the last printed digit, and whole numbers only if they are equal."""
    printed = line.printed.split(", ") if line.computed else []
    decimals = [len(text.partition(".")[2]) for text in printed]
    margins = [10.0**-digits if digits else 1e-6 for digits in decimals]
    near = [abs(float(text) - value) <= margin for text, value, margin in zip(printed, line.computed, margins)]
    agrees = bool(near) and all(near)
    computed = ", ".join(
        f"{value:.{digits}f}" if digits else f"{value:.4g}" for value, digits in zip(line.computed, decimals)
    )
    reason = "" if agrees else line.reason or "Unexplained."
    return {
        "paper": paper,
        "place": line.place,
        "printed": line.printed,
        "computed": computed,
        "agrees": agrees,
        "reason": reason,
    }


def _amounts(plan: Plan) -> list[float]:
    return list((plan.allocation or {}).values())


def _fibonacci() -> Iterator[Line]:
    project = example("three_activities")
    plan, grid = solve(project, "fibonacci"), solve(project, "grid")
    first = plan.trace.rounds[0]
    yield Line(
        "Section 5.6, the starting cost", "68.9517", [first.cost], "Its own probe costs fit only the computed one."
    )
    for probe, printed in zip(first.probes, ["68.7290", "69.2479", "68.4048", "69.6427", "68.2031", "69.9052"]):
        yield Line(f"Table 2, activity {probe.activity} {'up' if probe.step > 0 else 'down'}", printed, [probe.cost])
    for number, (bracket, printed) in enumerate(zip(first.brackets, _TABLE_3, strict=True)):
        computed = [bracket.left, bracket.left_cost, bracket.right, bracket.right_cost]
        yield Line(f"Table 3, iteration {number}", printed, computed, "Rounding, by under 0.0005.")
    stops = f"Its stated stopping rule ends here; the optimum costs {solve(project).objective:.4f}."
    yield Line("Section 5.6, the final allocation", "1.4306, 1.4977, 1.4796", _amounts(plan), stops)
    yield Line("Section 5.6, the final cost", "62.3555", [plan.objective], stops)
    yield Line("Section 5.6, on a grid of 0.25", "1.5, 1.5, 1.5, 62.38", [*_amounts(grid), grid.objective])
    stalled, best = (solve(example("search_stalls"), method).objective for method in ("fibonacci", None))
    kink = f"Due at 16, with a lateness cost of 10, it stalls on a kink at {stalled:.2f}; the optimum is {best:.2f}."
    yield Line("Convergence", "always", [], kink)
    yield Line("Tables 4 to 6", "90 networks", [], "They were not published; fibonacci_experiment draws new ones.")


def _bicriteria() -> Iterator[Line]:
    project = example("time_cost_1")
    plan, exact = solve(project, "euler", steps=10, dt=5), solve(project)
    yield Line("Table 1, the states", "17", [completion_time(example("seventeen_states")).states or 0])
    yield Line("Table 3, the states", "7", [completion_time(project).states or 0])
    yield Line("Table 4, x", "3.8, 1, 4.441, 1", _amounts(plan))
    rates = 1 / plan.to_frame().mean_duration
    yield Line("Table 4, the rates", "0.2, 0.059, 0.163, 0.111", rates.tolist())
    yield Line("Table 5, steps 4 to 10", "0.401, 0.633, 0.771, 0.852, 0.902, 0.934, 0.954", list(plan.trace.cdf[4:]))
    yield Line(
        "Case I, z, cost and mean", "29.602, 26.841, 27.761", [plan.objective, plan.direct_cost or 0, plan.trace.mean]
    )
    euler = "The paper takes ten Euler steps in place of the exact mean."
    yield Line("Case I, the true mean of that plan", "27.761", [evaluate(project, plan.allocation).mean or 0], euler)
    yield Line("Case I, the true best x and z", "3.8, 1, 4.441, 1, 29.602", [*_amounts(exact), exact.objective], euler)
    lost = "Its network was not available, so the example puts its activities on a stand-in."
    yield Line("Case II, cost and mean", "19.185, 20.777", [], lost)
    yield Line("Case III, cost and mean", "114.853, 4.832", [], lost)


def _levels() -> Iterator[Line]:
    series = example("levels_series")
    first, second = solve(series, "adaptive").trace.subnetworks[0].series
    yield Line("Table 2, with 3 used", "0.667, 0.875, 0.9", second.values[-1].tolist())
    yield Line("Example 1, the first stage", "0.967, 0.96875, 0.9583", first.to_frame().loc[7].tolist())
    yield Line("Example 1", "4, 3, 0.96875", _answer(solve(series, "decompose")))
    yield Line("Example 2", "3, 3, 4, 5, 0.79861", _answer(solve(example("levels_parallel"), "decompose")))
    best = solve(series.replace(total_resource=8), "decompose").trace.subnetworks[0].best_table().values
    slips = {7: "The levels are swapped, as its own Example 1 shows.", 8: "Enumeration finds the better plan."}
    for (total, *row), printed in zip(
        best.tolist(), ["3, 2, 0.88889", "3, 3, 0.95833", "3, 4, 0.96875", "4, 4, 0.975"]
    ):
        yield Line(f"Table 5, at {total:g} units", printed, row, slips.get(total, ""))
    quarters = "At level 4 they do not sum to one. The example has quarters, which leaves the answer as it is."
    yield Line("Table 4, activity 4", "its probabilities", [], quarters)
    chance = evaluate(example("levels_bridge").replace(due_date=7), [3, 3, 2, 5, 3]).objective  # type: ignore[arg-type]
    never_late = "With the data of Table 6 that plan is never late, so levels_bridge is due at 6."
    yield Line("Table 7, the chance of its plan", "0.6375", [chance], never_late)
    tied = solve(example("levels_reducible"), "decompose")
    plans = sorted(list(own.values()) for own in (tied.allocation or {}, *tied.ties))
    for amounts, printed in zip(plans, ["3, 3, 2, 4, 4, 4, 0.9375", "3, 3, 3, 4, 4, 3, 0.9375"], strict=True):
        yield Line("Table 9, one of two best plans", printed, [*amounts, tied.objective])


def _answer(plan: Plan) -> list[float]:
    return [*_amounts(plan), plan.objective]


def _alternative() -> Iterator[Line]:
    project = example("branching_nine")
    plan = solve(project, "lexicographic")
    analysis = path_analysis(project, plan.allocation)
    guessed = "Its Table 1 is only partly legible, so the laws are reconstructed from these figures."
    yield Line("Algorithm 1, the levels", "4, 2, 6, 2, 2, 6, 3, 1, 1", _amounts(plan))
    chances = [path.probability for path in analysis.paths]
    yield Line("The paths' probabilities", "0.7125, 0.16625, 0.075, 0.0375, 0.00875", chances)
    for path, printed in zip(analysis.paths, ["0.9035535", "0.1687556", "0.9823442", "0.9882507", "0.7584068"]):
        yield Line(f"On time along {'-'.join(path.activities)}", printed, [path.cdf(9)], guessed)
    sinks = analysis.sinks["end 1"], analysis.sinks["end 2"]
    yield Line("On time, given each end", "0.96801, 0.76454", [sink.cdf(9) for sink in sinks], guessed)
    yield Line("On time at each end", "0.11737, 0.67184", [sink.probability * sink.cdf(9) for sink in sinks], guessed)
    yield Line("On time in all", "0.78921", [plan.objective], guessed)
    yield Line(
        "Algorithm 2, the levels", "4, 1, 2, 2, 4, 1", list(_walk(Run(project), "124579", (0.7, 1.3, 2, 1, 2, 1.5)))
    )


def _walk(run: Run, activities: Iterable[str], durations: Iterable[float]) -> Iterator[float]:
    for activity, duration in zip(activities, durations):
        yield run.start(activity)
        run.finish(duration)


_TABLE_3 = (  # the two inner points, each with its cost
    "1.7640, 67.9215, 2.2360, 72.1344",
    "1.4722, 66.4928, 1.7638, 67.9202",
    "1.2918, 66.4519, 1.4720, 66.4923",
    "1.1803, 66.9318, 1.2917, 66.4522",
    "1.2917, 66.4522, 1.3606, 66.3659",
    "1.3606, 66.3659, 1.4032, 66.3789",
    "1.3343, 66.3823, 1.3606, 66.3659",
    "1.3606, 66.3659, 1.3769, 66.3653",
    "1.3769, 66.3653, 1.3869, 66.3684",
    "1.3706, 66.3647, 1.3769, 66.3653",
    "1.3668, 66.3648, 1.3706, 66.3647",
    "1.3707, 66.3647, 1.3730, 66.3648",
    "1.3692, 66.3647, 1.3706, 66.3647",
)
