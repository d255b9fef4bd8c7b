"""Shared resources: who waits for whom, what that costs in time, and what another unit would buy."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import param

from ... import plots
from ...model.errors import MethodError
from ...model.resources import resource_names
from ...model.values import FrozenDict
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import label_of, short
from ...plots.pictures.resources import length_against_capacity, rules_against_best
from ...studies.classic.schedule import Schedule, schedule
from ..html import markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html
from ..scene import DECISION, PRICES, Scene
from ..state.tracks import capacity_reach
from .base import Playing

_RIVALS = ("lft", "mts", "spt", "lpt")
_POINTS = 7
_SECONDS_A_POINT = 1
_MOST_BUFFERS = 40


class Resources(Playing):
    """It is always of the project as entered."""

    title = "Resources"
    group = "Schedule"
    requires = ("schedule", "needs")
    needs_plan = False
    works_without_plan = True
    also_uses = ("capacities",)
    pause = 1500

    position = param.Integer(0, bounds=(0, None), softbounds=(0, 1), step=1, label="Decision", doc="Zero shows all.")
    scheme = param.Selector(objects={"Parallel": "parallel", "Serial": "serial"}, label="Scheme")
    resource = param.Selector(label="Vary")

    def set_up(self) -> None:
        names = resource_names(self.project.activities)
        self.param.resource.objects = {name: name for name in names}
        self.resource = names[0]
        self.param.position.softbounds = (0, self.known.get("decisions", 1))

    @property
    def shows_entered(self) -> bool:
        return True

    def controls(self) -> list[Html]:
        settings = self.context.settings
        is_levelled = settings["capacities"] and settings["levelling"] != "none"
        scheme = [self.control("scheme")] if is_levelled and settings["levelling"] != "best" else []
        return [*(self.player() if is_levelled else []), *scheme, self.control("resource")]

    @plot("Resources over time", "wide roomy")
    def chart(self, scene: Scene, size: Size) -> Iterator[Picture]:
        """The best of the rules is shown while a shorter one is looked for."""
        for seconds in (0, None) if scene.project.levelling == "best" else (None,):
            found = self._schedule(scene, seconds)
            self.learn(decisions=len(found.decisions or ()) or 1)
            yield plots.resource_use(found, self.position or None, size=size)

    @plot("The rules and the best", cost=3)
    def rules(self, scene: Scene, size: Size) -> Picture:
        _check_capacities(scene)
        best, *others = (self._under(scene, levelling=levelling).entered for levelling in ("best", *_RIVALS))
        return rules_against_best(best, dict(zip(_RIVALS, others)))

    @plot("Length against capacity", cost=4)
    def lengths(self, scene: Scene, size: Size) -> Picture:
        project = scene.original.project
        now = project.capacities.get(self.resource)
        least, most, step = capacity_reach(self.context.baseline, self.resource)
        steps = round((most - least) / (step or 1))
        amounts = {least + (step or 1) * k for k in np.linspace(0, steps, _POINTS).round().tolist()}
        amounts |= set() if now is None else {now, now + (step or 1)}
        levelling = "best" if project.levelling == "none" else project.levelling

        def at(amount: float) -> Schedule:
            own = self._under(
                scene, capacities=FrozenDict({**project.capacities, self.resource: amount}), levelling=levelling
            )
            return own.recall(
                ("length", self.scheme),
                lambda: schedule(own.project, scheme=self.scheme, time_limit=_SECONDS_A_POINT),
                without=DECISION,
            )

        found = [
            self._schedule(scene, None) if amount == now and project.model.shared else at(amount)
            for amount in sorted(amounts)
        ]
        return length_against_capacity(self.resource, found, now)

    @plot("Who waits", cost=2)
    def chain(self, scene: Scene, size: Size) -> Picture:
        if scene.entered.chain is None:
            raise MethodError("There is a Markov chain only for exponential durations, and few enough states.")
        return plots.markov_chain(scene.entered, size=size)

    @sheet("Critical chain buffers", cost=1)
    def buffers(self, scene: Scene) -> Sheet:
        found = self._schedule(scene, None)
        table = scene.original.recall(
            ("buffers", self.scheme, found.project.confidence), found.buffers, without=DECISION
        )
        rows = []
        for row in table.head(_MOST_BUFFERS).itertuples():
            name = "Project" if row.buffer == "project" else _ends([label_of(found.project, a) for a in row.chain])
            half = f"{figure(row.cut_and_paste, 3)} ({percent(row.cut_and_paste_holds, 0)})"
            root = f"{figure(row.root_square, 3)} ({percent(row.root_square_holds, 0)})"
            rows.append([name, half, root, figure(row.needed, 3)])
        wanted = percent(table.attrs["confidence"], 0)
        caption = (
            "The project buffer and each feeding buffer, by the two textbook sizings, with its simulated chance of "
            f"holding. For {wanted}, the project's must be {figure(table.needed[0], 3)}."
        )
        header = ["Buffer", "Half the chain", "Root of squares", f"For {wanted}"]
        return Sheet("Critical chain buffers", caption, markup.table(header, rows, [(0, 3)], total=len(table)))

    def _under(self, scene: Scene, **settings: Any) -> Scene:
        """By way of the baseline, which gives the same model for the same settings, so that results are kept."""
        shown = {name: self.context.settings[name] for name in ("due_date", "uncertainty", "capacities", "status_date")}
        return scene.of_project(self.context.baseline.as_entered(shown | settings))

    def _schedule(self, scene: Scene, seconds: float | None) -> Schedule:
        original = scene.original

        def compute() -> Schedule:
            return schedule(original.project, scheme=self.scheme, time_limit=seconds)

        return original.recall(("levelled", self.scheme, seconds), compute, without=PRICES)


def _ends(chain: list[str]) -> str:
    """Feeding chains often share their beginnings, and never their last activity."""
    shown = chain if len(chain) <= 3 else [chain[0], "…", chain[-1]]
    return " → ".join(short(name, 12) for name in shown)


def _check_capacities(scene: Scene) -> None:
    if not scene.project.capacities:
        raise MethodError("No resource has a capacity yet. Give one at the side.")
