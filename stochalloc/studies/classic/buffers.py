"""The buffers of the critical chain method, and how likely each is to hold.

A feeding chain is the longest path, off the critical chain, to an activity that joins it or that ends the project. Its
delay is how late that activity finishes while the critical chain keeps to its plan.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...model.project import Project
from ...model.values import TOLERANCE
from ...timing.engines import Engine
from ...timing.simulation import errors
from ...timing.simulation.sampler import Sampler
from ...timing.simulation.uniforms import REPLICATES
from .paths import Paths

Array = np.ndarray

_SAFE = 0.9  # the quantile that a cautious estimate stands for


def buffers(project: Project, x: Array, paths: Paths, chain: Sequence[int], engine: Engine) -> pd.DataFrame:
    model = project.model
    laws, factors = model.forms(x)
    safeties = np.array([max(float(law.ppf(_SAFE)) - law.mean(), 0) for law in laws]) * factors
    feeders = _feeding_chains(paths, set(chain))
    overruns = _overruns(project, x, paths, chain, [own[-1] for own in feeders], engine)
    rows = []
    for members, overrun in zip([chain, *feeders], overruns):
        is_feeding = members is not chain
        onward = [link for link in paths.leaving[members[-1]] if link.target in chain] if is_feeding else []
        joining = min(onward, key=paths.room, default=None)
        length = sum(paths.durations[a] for a in members) if is_feeding else paths.length
        row: dict[str, Any] = {
            "buffer": "feeding" if is_feeding else "project",
            "chain": tuple(model.ids[a] for a in members if paths.durations[a]),
            "joins": model.ids[joining.target] if joining else "",
            "length": length,
            "slack": paths.room(joining) if joining else is_feeding * (paths.length - _finish(paths, members[-1])),
        }
        shares = []
        for sizing, size in {
            "cut_and_paste": length / 2,
            "root_square": np.linalg.norm(safeties[list(members)]),
        }.items():
            shares.append((overrun <= size + TOLERANCE * paths.length).reshape(REPLICATES, -1).mean(axis=1))
            row |= {sizing: float(size), f"{sizing}_holds": shares[-1].mean()}
        row["needed"] = max(float(np.quantile(overrun, project.confidence, method="inverted_cdf")), 0.0)
        row["standard_error"] = max(float(errors.of_chance(own, overrun.size)) for own in shares) * bool(
            np.ptp(overrun)
        )
        rows.append(row)
    table = pd.DataFrame(rows)
    table.attrs["confidence"] = project.confidence
    return table


def _finish(paths: Paths, activity: int) -> float:
    return paths.early[activity] + paths.durations[activity]


def _feeding_chains(paths: Paths, critical: set[int]) -> list[list[int]]:
    longest: dict[int, tuple[float, list[int]]] = {}  # to each activity, off the critical chain
    found = []
    for activity in paths.precedence.order:
        if activity in critical:
            continue
        before = [longest[link.source] for link in paths.precedence.entering[activity] if link.source in longest]
        length, members = max(before, key=lambda own: own[0], default=(0.0, []))
        longest[activity] = length + paths.durations[activity], [*members, activity]
        after = [link.target for link in paths.leaving[activity]]
        if longest[activity][0] and (not after or critical.intersection(after)):
            found.append(longest[activity][1])
    return found


def _overruns(project: Project, x: Array, paths: Paths, chain: Sequence[int], ends: list[int], engine: Engine) -> Array:
    """Of the project, and then of each feeding chain, in every run."""
    model = project.model
    sampler = Sampler(model, model.shapes_at(x), engine.judging_samples(project))
    passes = sampler.passes()
    means = model.mean_durations(x)
    found = []
    for block in sampler.blocks(engine.seed):
        draws, scales = block.strikes.durations(block.units, means)
        whole = passes.forward(draws, scales)
        durations = draws * scales[:, None]
        durations[list(chain)] = model.planned_durations(x)[list(chain), None]
        passes.forward(durations, np.ones(len(means)))
        found.append(np.vstack([whole, passes.finishes[ends]]))
    planned = [paths.length, *(_finish(paths, end) for end in ends)]
    return np.hstack(found) - np.array(planned)[:, None]
