"""The settings at the side. Which are shown, and how far each reaches, follows from the project."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from ..model.activity import Activity, is_one_number
from ..model.calendar import date
from ..model.defaults import lateness_cost
from ..model.errors import StochallocError, located
from ..model.kinds import ContinuousModel
from ..model.law_syntax import factor_law, written_factor
from ..model.laws import Erlang
from ..model.settings import SETTINGS
from ..model.ticks import common_unit
from . import forms
from .markup import Html, joined, tag
from .screen import Event
from .settings import GOALS, Baseline, Settings, is_assumed

_ORDER = (
    *("objective", "due_date", "confidence", "lateness_cost", *GOALS, "bounds", "total_resource", "uncertainty"),
    *("lateness", "indirect_cost", "budget"),
)
_FOLDED = ("indirect_cost", "budget")  # until they are used
_SYMBOLS = {name: setting.symbol for name, setting in SETTINGS.items()}
_SYMBOLS |= {"bounds": "x", "goal_cost": "b₁", "goal_mean": "b₂", "cost_weight": "w₁"}

# An Erlang law of k phases has a standard deviation of 100 / sqrt(k) percent of its mean.
_SPREADS = (0, *(round(100 / phases**0.5) for phases in (100, 50, 25, 16, 9, 6, 4, 3, 2, 1)))
RANGES = {
    "5% under to 10% over": "triangular(0.95, 1, 1.1)",
    "10% under to 25% over": "triangular(0.9, 1, 1.25)",
    "10% under to 50% over": "triangular(0.9, 1, 1.5)",
    "25% under to 25% over": "triangular(0.75, 1, 1.25)",
    "20% under to 100% over": "triangular(0.8, 1, 2)",
}


class Sliders:
    """Making one puts the settings where a project has them, and gives them soft bounds that suit it."""

    def __init__(self, settings: Settings, baseline: Baseline) -> None:
        self._settings = settings
        self._baseline = baseline
        self._uses_uncertainty = any(map(_follows_uncertainty, baseline.project.activities))
        settings.param.update(baseline.values)
        self._fit()

    def shown(self, also: Collection[str] = ()) -> list[str]:
        """The settings that have an effect, and those of `also` that could."""
        objective = self._settings.objective
        names = {"due_date", "total_resource"}
        if self._baseline.is_continuous:
            names = {name for name, setting in SETTINGS.items() if objective in setting.objectives}
            names |= {"bounds", *also, *(GOALS if objective == "goals" else ())}
        names.discard("uncertainty")
        if self._uses_uncertainty:
            names.add("uncertainty")
        if self._is_fixed:
            names.discard("confidence")
            names.discard("lateness")
        return [name for name in _ORDER if name in names]

    def html(self, names: Collection[str], also: Collection[str] = ()) -> Html:
        self._fit_total()
        wanted = set(also)
        if self._settings.objective == "on-time":
            wanted.add("budget")
        folded = [name for name in names if name in _FOLDED and name not in wanted and not self._baseline.values[name]]
        parts = [self._control(name) for name in names if name not in folded]
        if folded:
            is_used = any(getattr(self._settings, name) for name in folded)
            parts.append(tag("details", tag("summary", "More settings"), *map(self._control, folded), open=is_used))
        return joined(parts)

    def handle(self, event: Event) -> None:
        setattr(self._settings, event.name, self._read(event))

    def _read(self, event: Event) -> Any:
        settings = self._settings
        calendar = self._baseline.project.calendar
        if event.name == "due_date" and event.arg == "date" and calendar:
            with located(place="Due date"):
                return self._baseline.project.replace(due_date=date(event.value)).due_date
        if event.name == "uncertainty":
            with located(place="Uncertainty"):
                if event.arg == "law":
                    return written_factor(factor_law(event.value))
                return _erlang(forms.typed_number(str(event.value).rstrip("% ")))
        has_no_limit = event.name in ("total_resource", "budget")
        if has_no_limit and not str(event.value).strip():
            return None
        value = forms.read(settings, event.name, event.value)
        if event.name == "bounds":
            return (value, settings.bounds[1]) if event.arg == "lower" else (settings.bounds[0], value)
        if event.name == "confidence" and 1 < value < 100:
            return value / 100
        if has_no_limit and value == forms.track_of(settings.param[event.name]).end:
            return None  # the far end means no limit, and stays there when the bounds move
        return value

    @property
    def _is_fixed(self) -> bool:
        project = self._baseline.project
        if not self._baseline.is_continuous or project.risks:
            return False
        model = ContinuousModel.of(project)
        for activity, factor, shape in zip(project.activities, model.factors, model.shapes):
            follows_slider = factor is not None and not activity.uncertainty
            varies = self._settings.uncertainty != "none" if follows_slider else shape.var() > 0
            if varies:
                return False
        return True

    def _control(self, name: str) -> Html:
        after = [tag("i", _SYMBOLS.get(name, ""))]
        project = self._baseline.project
        is_guess = is_assumed(project, name) or (name == "lateness_cost" and project.lateness_cost is None)
        if is_guess and getattr(self._settings, name) == self._baseline.values[name]:
            after.append(tag("span.assumed", "assumed", title="You did not give this, so it was filled in."))
        if name == "uncertainty":
            return self._uncertainty(after)
        if name in ("objective", "lateness"):
            return forms.control(self._settings, name, f"set.{name}")
        box = None
        if name == "due_date" and project.calendar:
            box = forms.date_box("Due date", "set.due_date", project.calendar.finish_date(self._settings.due_date))
        return forms.control(self._settings, name, f"set.{name}", after=after, box=box)

    def _uncertainty(self, after: list[Html]) -> Html:
        """The slider runs from fixed durations through Erlang laws to the exponential; the menu adds ranges."""
        chosen = self._settings.uncertainty
        spread = 0.0
        name = chosen
        with suppress(StochallocError):
            law = factor_law(chosen)
            chosen = written_factor(law)
            spread = round(100 * law.var() ** 0.5 / law.mean())
            name = f"Erlang, {law.phases} phases" if isinstance(law, Erlang) else chosen
        laws = {"Fixed, as in a textbook": "none", "Exponential, as in the papers": "exponential(1)"} | RANGES
        if chosen not in laws.values():
            laws = {name: chosen} | laws
        hint = "How much each single-number duration varies: its standard deviation, in percent of its mean."
        reach = forms.Track(0, 100, 1, _SPREADS)
        bar = forms.slider("Uncertainty", "set.uncertainty", [spread], reach, after=["%", *after], hint=hint)
        return joined([bar, forms.select("Durations are", "set.uncertainty", laws, chosen, "law")])

    def _fit(self) -> None:
        project = self._baseline.project
        values = self._baseline.values
        parameters = self._settings.param
        slow, fast = project.model.path_range
        soonest = 0 if project.kind == "alternative" else min(fast, slow, values["due_date"]) / 2
        latest = max(2 * slow, 1.25 * values["due_date"])
        parameters.due_date.softbounds = (int(soonest), int(latest) + 1) if project.calendar else (soonest, latest)
        parameters.due_date.step = 1 if project.calendar else None
        self._fit_total()
        if not self._baseline.is_continuous:
            return
        model = ContinuousModel.of(project)
        low, high = values["bounds"]
        may_stretch = self._baseline.shares_bounds and not any(a.mean_duration or a.cost for a in project.activities)
        parameters.bounds.softbounds = (low / 2, high * 1.5) if may_stretch else (low, high)
        price = lateness_cost(model)
        cheapest = float(model.direct_costs(model.cheapest).sum())
        dearest = float(model.direct_costs(model.curves.useful_upper).sum())
        parameters.lateness_cost.softbounds = (0, 2 * max(price, values["lateness_cost"]))
        parameters.indirect_cost.softbounds = (0, 2 * max(price, values["indirect_cost"]))
        parameters.budget.softbounds = (cheapest, max(dearest, 1.1 * (values["budget"] or 0)))
        parameters.goal_cost.softbounds = (0, max(dearest, values["goal_cost"]))
        parameters.goal_mean.softbounds = (0, max(1.5 * slow, values["goal_mean"]))

    def _fit_total(self) -> None:
        total = self._settings.param.total_resource
        least, most = total.softbounds = self._baseline.resource_range(self._settings.bounds)
        total.step = None
        if not self._baseline.is_continuous:
            amounts = {level.resource for activity in self._baseline.project.activities for level in activity.levels}
            total.step = max(float(common_unit(amounts)), (most - least) / 1000)


def _follows_uncertainty(activity: Activity) -> bool:
    """Whether the project's uncertainty says how this activity's duration varies."""
    return not activity.uncertainty and is_one_number(activity)


def _erlang(spread: float) -> str:
    """The law with about this standard deviation, in percent of its mean."""
    if spread < 2:
        return "none"
    return written_factor(Erlang(1.0, min(max(round((100 / spread) ** 2), 1), 1000)))
