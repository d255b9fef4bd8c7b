"""A project as it runs: its history, or one simulated run, replayed to any status date."""

from typing import Any

import pandas as pd
import param

from ... import plots
from ...model.calendar import in_words
from ...model.values import rounded
from ...model.wording import figure
from ...plots import Picture
from ...plots.drawing.dates import when
from ...plots.drawing.marks import Size
from ...plots.pictures.distribution import cdf_against_baseline
from ...studies.under_way.replay import Replay, replay_engine
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, tag
from ..scene import PRICES, Scene
from ..state.event import Event
from .base import Playing

_HISTORY, _RUN = "history", "run"
_NO_PROGRESS = "This run is made up. Enter real progress under Project, in the unused columns from Actual start on."
_DIGITS = 4  # of the slider's end, as its box shows it
_LARGE = 100  # activities, from which fewer dates are worked out


class Progress(Playing):
    """It is always of the project as entered."""

    title = "Progress"
    group = "Steer"
    requires = ("schedule",)
    needs_plan = False
    works_without_plan = True
    pause = 250

    source = param.Selector(label="Replay")
    position = param.Number(0, bounds=(0, None), softbounds=(0, 1), label="Up to", doc="The status date of the replay.")
    run = param.Integer(1, bounds=(0, 10**9), label="Run")

    def set_up(self) -> None:
        sources = {"What has happened": _HISTORY} if any(own.has_progress for own in self.project.activities) else {}
        self.param.source.objects = sources | {"A simulated run": _RUN}
        self.source = _HISTORY if sources else _RUN
        track = forms.track(0, self.known.get("end") or 1)
        self.param.position.softbounds = 0, self.known.get("end") or 1
        self.param.position.step = 2 * track.step
        self.position = self.param.position.softbounds[1]

    def _fit(self) -> None:
        """The replay ends at the status date, which may have moved to before the chosen position."""
        super()._fit()
        self.position = min(self.position, self.known.get("end", self.position))

    @property
    def shows_entered(self) -> bool:
        return True

    def controls(self) -> list[Html]:
        another = [forms.button("Another run", "tab.another")] if self.source == _RUN else []
        calendar = self.project.calendar
        day = [tag("span", in_words(min(self.position, self._track.end), calendar))] if calendar else []
        slider, *buttons = self.player()
        hint = [tag("span.note", _NO_PROGRESS)] if _HISTORY not in self.param.source.objects else []
        return [self.control("source"), *another, slider, *day, *buttons, *hint]

    def on_another(self, _: Event) -> None:
        self.choose(run=self.run + 1)
        self.forget("position")

    def on_source(self, event: Event) -> None:
        self.choose(source=forms.read(self, "source", event.value))
        self.forget("position")

    def prepare(self, scene: Scene) -> None:
        self.learn(end=rounded(self._replay(scene).end, _DIGITS))

    @plot("Forecast finish", cost=1)
    def fan(self, scene: Scene, size: Size) -> Picture:
        return plots.forecast_fan(self._table(scene))

    @plot("Then and now")
    def distribution(self, scene: Scene, size: Size) -> Picture:
        replay, time = self._replay(scene), self._time(scene)
        first, now = (self._recall(scene, ("forecast", t), lambda t=t: replay.forecast(t)) for t in (0.0, time))
        return cdf_against_baseline(now, first, time)

    @plot("Earned value", cost=1)
    def earned(self, scene: Scene, size: Size) -> Picture:
        return plots.earned_value(self._table(scene))

    @plot("Performance indices", cost=1)
    def indices(self, scene: Scene, size: Size) -> Picture:
        return plots.performance_indices(self._table(scene))

    @plot("Fever chart", cost=1)
    def fever(self, scene: Scene, size: Size) -> Picture:
        return plots.fever_chart(self._table(scene))

    @sheet("Forecasts side by side", cost=1)
    def forecasts(self, scene: Scene) -> Sheet:
        table = self._table(scene)
        last = table.iloc[-1]
        project = scene.project
        ends = {
            "The baseline": table.attrs["length"],
            "The baseline over SPI": last.length_by_spi,
            "The baseline over SPI(t)": last.length_by_spi_t,
            "The network, on average": last["mean"],
            "The network, in nine runs of ten": last.p90,
        }
        rows = [[name, when(project, end) if pd.notna(end) else "not yet"] for name, end in ends.items()]
        caption = "The indices stretch the whole plan by the pace so far. The network knows which work is late."
        if pd.notna(last.cost_by_cpi):
            caption += f" At this CPI, the final cost is {figure(last.cost_by_cpi)}."
        return Sheet("Forecasts side by side", caption, markup.table(["By", "Finish"], rows))

    def _recall(self, scene: Scene, key: object, compute: Any) -> Any:
        return scene.original.recall(("replay", self.source, self.run, key), compute, without=PRICES)

    def _replay(self, scene: Scene) -> Replay:
        run = self.run if self.source == _RUN else None
        return self._recall(scene, "whole", lambda: Replay(scene.original.project, run, replay_engine()))

    def _time(self, scene: Scene) -> float:
        end = self._replay(scene).end
        is_at_end = "position" not in self.chosen or self.position >= rounded(end, _DIGITS)
        return end if is_at_end else min(self.position, end)

    def _table(self, scene: Scene) -> pd.DataFrame:
        """The dates before the chosen one, and that one. The axes are those of the whole replay, and so hold still."""
        replay, time = self._replay(scene), self._time(scene)
        points = 25 if len(scene.project.ids) < _LARGE else 11
        rows = self._recall(scene, "rows", lambda: replay.rows(points))
        now = self._recall(scene, ("row", time), lambda: replay.row(time))
        table = replay.table([*(row for row in rows if row["status_date"] < time), now])
        table.attrs["finishes"] = [row[name] for row in rows for name in ("p10", "p90")]
        return table
