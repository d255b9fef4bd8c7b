"""A schedule risk analysis: when it will finish, how much to allow, and what is to blame."""

import pandas as pd
import param

from ... import plots
from ...model.calendar import in_words
from ...model.wording import figure, percent
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import titles
from ...plots.drawing.style import plus_or_minus
from ...plots.pictures.results import basis
from ...studies.mattering.indices import INDICES, importance
from ...studies.ranking import risk_ranking
from ...timing.completion import PERCENTILES, CompletionTime
from ...timing.levelling.levelled import planned_length
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html
from ..scene import DECISION, Scene
from .base import Tab

_MOST_ROWS = 40
_LEAST_ERROR = 0.001  # that is worth stating


class Risk(Tab):
    title = "Risk"
    group = "Uncertainty"
    requires = ("schedule",)
    needs_plan = False
    works_without_plan = True
    compares = True

    subject = param.Selector(objects={"As entered": "entered", "The best plan": "best"}, label="Analyse")

    @property
    def shows_entered(self) -> bool:
        return self.subject == "entered"

    def controls(self) -> list[Html]:
        choice = [self.control("subject")] if self.context.has_asked else []
        return [*choice, forms.button("Edit the risks and ranges", "page.tab", "Risk register")]

    @plot("When it will finish")
    def finish(self, scene: Scene, size: Size) -> Picture:
        return plots.finish_dates(self._ending(scene))

    @sheet("Dates and contingency")
    def dates(self, scene: Scene) -> Sheet:
        time = self._ending(scene)
        project = time.project
        planned = planned_length(project, time.x)
        rows = [["Planned", in_words(planned, project.calendar), "", percent(time.cdf(planned)), ""]]
        no_error = "none" if time.engine == "exact" else ""  # runs that all agree do not prove that there is none
        for share in PERCENTILES:
            date = time.ppf(share / 100)
            error = time.standard_error("ppf", share / 100)
            extra = f"{figure(date - planned, 3)} ({(date - planned) / (planned or 1):.0%})"
            doubt = plus_or_minus(error) if error else no_error
            rows.append([f"P{share}", in_words(date, project.calendar), doubt, percent(time.cdf(date), 0), extra])
        unit = " working days" if project.calendar else ""
        whose = "Under the best plan" if self._is_of_best(scene) else "As entered"
        caption = (
            f"{whose}, add a contingency of {figure(time.ppf(0.8) - planned, 3)}{unit} to the planned finish to be "
            "80% sure. P80 is the date that 80% of runs meet."
        )
        header = ["", "Finish", "Error", "Chance", "Contingency"]
        return Sheet("Dates and contingency" + basis(time.engine), caption, markup.table(header, rows, [(2, 1)]))

    @plot("What adds the most time", cost=2)
    def tornado(self, scene: Scene, size: Size) -> Picture:
        time = self._ending(scene)
        whose = scene if self._is_of_best(scene) else scene.original
        key = ("ranking", time.x.tobytes())

        def rank() -> pd.DataFrame:
            return risk_ranking(time.project, time.allocation, activities=12)

        return plots.risk_tornado(whose.recall(key, rank, without=DECISION), size=size)

    @plot("Criticality", cost=1)
    def critical(self, scene: Scene, size: Size) -> Picture:
        return plots.criticality(self._ending(scene), size=size)

    @plot("What the spread comes from", cost=3)
    def spread(self, scene: Scene, size: Size) -> Picture:
        return plots.importance(self._importance(scene), size=size)

    @sheet("Six indices of importance", cost=3)
    def indices(self, scene: Scene) -> Sheet:
        table = self._importance(scene).sort_values("first_order", ascending=False, kind="stable")
        table = table.drop(table.attrs["milestones"])
        project = scene.project
        names = dict(zip(project.ids, titles(project, 24)))
        rows = [
            [names[id], *(f"{value:z.2f}" for value in row)]
            for id, *row in table[list(INDICES)].head(_MOST_ROWS).itertuples()
        ]
        error = table[[f"{name}_error" for name in INDICES]].to_numpy().max(initial=0)
        caption = (
            "Criticality, significance, cruciality, schedule sensitivity, and Sobol's first-order and total effect."
        )
        if project.risks or project.correlations:
            caption += " The last two leave out shared risks, and the first-order one counts what is correlated."
        caption += f" No standard error is above {figure(max(error, _LEAST_ERROR), 1)}."
        header = ["Activity", "Critical", "Signif.", "Crucial", "SSI", "First", "Total"]
        return Sheet("Six indices of importance (simulated)", caption, markup.table(header, rows, total=len(table)))

    def _importance(self, scene: Scene) -> pd.DataFrame:
        time = self._ending(scene)
        whose = scene if self._is_of_best(scene) else scene.original
        key = ("importance", time.x.tobytes())
        return whose.recall(key, lambda: importance(time.project, time.allocation), without=DECISION)

    def _is_of_best(self, scene: Scene) -> bool:
        return scene.is_optimised and self.subject == "best"

    def _ending(self, scene: Scene) -> CompletionTime:
        return scene.ending if self._is_of_best(scene) else scene.entered
