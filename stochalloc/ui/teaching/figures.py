"""The figures that a lesson's words can take from the page, as in "It is on time in {on_time} of runs"."""

import re
from collections.abc import Callable

from ...model.errors import StochallocError
from ...model.objectives import objective_of
from ...model.wording import figure, percent
from ...solvers.plan import Plan
from ...studies.classic.schedule import schedule
from ..scene import Scene
from ..tabs.steering import steered

UNKNOWN = "…"


def _objective(plan: Plan) -> str:
    return objective_of(plan.project).written(plan.objective, 5)


FIGURES: dict[str, Callable[[Scene], str]] = {
    "objective": lambda scene: _objective(scene.plan),
    "expected_cost": lambda scene: figure(scene.plan.expected_cost or 0),
    "direct_cost": lambda scene: figure(scene.plan.direct_cost or 0),
    "least_x": lambda scene: figure(min((scene.plan.allocation or {}).values()), 3),
    "mean": lambda scene: figure(scene.ending.mean()),
    "on_time": lambda scene: percent(scene.ending.cdf(scene.project.due_date or 0)),
    "on_time_as_entered": lambda scene: percent(scene.entered.cdf(scene.project.due_date or 0)),
    "on_time_by_pert": lambda scene: percent(schedule(scene.original.project).pert.on_time_probability or 0),
    "length": lambda scene: figure(schedule(scene.original.project).length),
    "mean_as_entered": lambda scene: figure(scene.entered.mean()),
    "half_buffer_holds": lambda scene: percent(schedule(scene.original.project).buffers().cut_and_paste_holds[0], 0),
    "fibonacci": lambda scene: _objective(scene.by("fibonacci")),
    "lexicographic": lambda scene: _objective(scene.by("lexicographic", evaluator="convolution")),
    "policy": lambda scene: _objective(steered(scene)),
}
_NAMED = re.compile(rf"\{{({'|'.join(FIGURES)})\}}")


def has_figures(text: str) -> bool:
    return bool(_NAMED.search(text))


def has_own_numbers(text: str) -> bool:
    """Whether it has digits, which hold only for the settings that it was written for."""
    return bool(re.search(r"\d", text))


def filled(text: str, scene: Scene | None) -> str:
    """A figure that has not been worked out yet, or that cannot be, is left as dots."""

    def value(name: re.Match[str]) -> str:
        try:
            return FIGURES[name[1]](scene) if scene else UNKNOWN
        except StochallocError:
            return UNKNOWN

    return _NAMED.sub(value, text)
