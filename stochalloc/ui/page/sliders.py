"""The settings at the side. Which are shown follows from the project and the view."""

from ...model.calendar import in_words
from ...model.errors import StochallocError
from ...model.kinds import ContinuousModel
from ...model.law_syntax import factor_law, written_factor
from ...model.laws import Erlang, Law
from ...model.resources import resource_names
from ...model.settings import SETTINGS
from ...model.under_way.history import history_of, latest_actual
from ...model.values import meets
from ...plots.drawing.names import short
from ..html import forms, markup
from ..html.markup import Html, joined, tag
from ..state.settings import RANGES, Settings, control_names
from ..state.state import Document
from ..state.tracks import capacity_reach
from ..tabs import Tab

_MOST_IN_SIGHT = 6  # capacities
_MOST_RESOURCES = 100
_AS_ENTERED = (
    "due_date",
    "status_date",
    "uncertainty",
    "levelling",
    "capacities",
)  # the settings that matter before anything is optimised
_SYMBOLS = {"bounds": "x", "goal_cost": "b₁", "goal_mean": "b₂", "cost_weight": "w₁"}

# An Erlang law of k phases has a standard deviation of 100 / sqrt(k) percent of its mean.
_SPREADS = (0, *(round(100 / phases**0.5) for phases in (100, 50, 25, 16, 9, 6, 4, 3, 2, 1)))


def sliders(settings: Settings, document: Document, tab: Tab) -> Html:
    """`settings` mirrors the document, and has the label and the track of each control."""
    names = _shown(document, tab)
    wanted = {"status_date", *tab.also_uses, *(["budget"] if document.objective.is_chance else [])}
    unused = {name for name, setting in SETTINGS.items() if setting.is_folded and not document.baseline.values[name]}
    folded = [name for name in names if name in unused - wanted]
    parts = [_control(settings, document, name, tab) for name in names if name not in folded]
    if folded:
        is_used = any(getattr(settings, name) for name in folded)
        more = [_control(settings, document, name, tab) for name in folded]
        parts.append(tag("details", tag("summary", "More settings"), *more, open=is_used))
    return joined(parts)


def _shown(document: Document, tab: Tab) -> list[str]:
    """The settings that have an effect, and those that the view also uses."""
    if not tab.has_headline:
        return []
    names = document.effective_settings | set(tab.also_uses)
    if _is_fixed(document):
        names -= {"confidence", "lateness"}
    is_optimised = document.has_asked or tab.needs_plan
    if tab.shows_entered or not is_optimised:
        names &= {*_AS_ENTERED, *tab.also_uses} - {"lateness_cost"}
    if document.lacks_due_date and not is_optimised:
        names.remove("due_date")
    return [name for name in control_names() if name in names]


def _is_fixed(document: Document) -> bool:
    project = document.project
    if not document.baseline.has_bounds or project.risks:
        return False
    model = ContinuousModel.of(project)
    slider_varies = document.values["uncertainty"] != "none"
    for activity, factor, shape in zip(project.activities, model.factors, model.shapes):
        follows_slider = factor is not None and not activity.uncertainty
        if slider_varies if follows_slider else shape.var() > 0:
            return False
    return True


def _control(settings: Settings, document: Document, name: str, tab: Tab) -> Html:
    if name == "capacities":
        return _capacities(document, _MOST_IN_SIGHT if name in tab.also_uses else 0)
    symbol = SETTINGS[name].symbol if name in SETTINGS else _SYMBOLS[name]
    after = [tag("i", symbol), *([forms.ASSUMED] if name in document.assumed else [])]
    if name == "uncertainty":
        return _uncertainty(settings.uncertainty, document.baseline.values["uncertainty"], after)
    if name == "status_date":
        return _status_date(settings, document, after)
    if name == "objective":
        about = SETTINGS[name]
        return forms.select(about.label, "set.objective", document.objectives, settings.objective, title=about.doc)
    if name in SETTINGS and SETTINGS[name].menu:
        return forms.control(settings, name, f"set.{name}")
    box = None
    if name == "due_date" and document.project.calendar:
        box = forms.date_box("Due date", "set.due_date", document.due_day)
    return forms.control(settings, name, f"set.{name}", after=after, box=box)


def _status_date(settings: Settings, document: Document, after: list[Html]) -> Html:
    """Until one is given, it stands where the progress implies."""
    project = document.project
    time = document.values["status_date"]
    if time is None:
        time = history_of(project.model.baseline).latest
        after = [*after, forms.ASSUMED]
    about = settings.param["status_date"]
    calendar = project.calendar
    box = forms.date_box(about.label, "set.status_date", calendar.finish_date(time)) if calendar else None
    track = forms.track_of(about)
    slider = forms.slider(about.label, "set.status_date", [time], track, after=after, box=box, hint=about.doc)
    latest = latest_actual(project.activities)
    if meets(latest, time):
        return slider
    offer = forms.button(f"Move it to {in_words(latest, calendar)}", "set.status_date", value=latest)
    ignored = "They are left out, as are the reports on work that is running."
    return joined([slider, markup.problem("Some actual dates are later.", ignored, offer)])


def _capacities(document: Document, in_sight: int) -> Html:
    """A resource without a capacity stands at the far end, where nothing ever waits for it."""
    bars = []
    names = resource_names(document.project.activities)
    for name in names[:_MOST_RESOURCES]:
        reach = forms.track(*capacity_reach(document.baseline, name))
        amount = document.values["capacities"].get(name)
        after = [tag("i", "no limit")] if amount is None else []
        hint = "How much of it there is at any moment. Empty the box for no limit."
        bars.append(
            forms.slider(
                short(name, 28),
                "set.capacities",
                [reach.end if amount is None else amount],
                reach,
                arg=name,
                after=after,
                hint=hint,
            )
        )
    if len(names) > _MOST_RESOURCES:
        bars.append(tag("p.note", f"The other {len(names) - _MOST_RESOURCES:,} keep their capacities."))
    folded = bars[in_sight:] and tag(
        "details", tag("summary", "More capacities" if in_sight else "Capacities"), *bars[in_sight:]
    )
    heading = tag("p.note", "Capacities") if in_sight else ""
    return joined([heading, *bars[:in_sight], folded or ""])


def _uncertainty(chosen: str, usual: str, after: list[Html]) -> Html:
    """The slider runs from fixed durations through Erlang laws to the exponential; the menu adds ranges.

    `usual` is the project's own law, which stays on the menu.
    """
    laws = {"Fixed, as in a textbook": "none", "Exponential, as in the papers": "exponential(1)"} | RANGES
    own = factor_law(usual)
    laws = _with_law(laws, own)
    spread = 0.0
    note = Html()
    try:
        law = factor_law(chosen)
    except StochallocError:  # the results say what is wrong with it
        laws = {chosen: chosen} | laws
    else:
        chosen = written_factor(law)
        laws = _with_law(laws, law)
        spread = round(100 * law.var() ** 0.5 / law.mean())
        note = _change_of_mean(law, own)
    hint = "How much each single-number duration varies: its standard deviation, in percent of its mean."
    reach = forms.Track(0, 100, 1, _SPREADS)
    bar = forms.slider("Uncertainty", "set.uncertainty", [spread], reach, after=["%", *after], hint=hint)
    return joined([bar, forms.select("Durations are", "set.uncertainty", laws, chosen, "law"), note])


def _with_law(laws: dict[str, str], law: Law) -> dict[str, str]:
    text = written_factor(law)
    name = f"Erlang, {law.phases} phases" if isinstance(law, Erlang) and law.mean() == 1 else text
    return laws if text in laws.values() else {name: text} | laws


def _change_of_mean(law: Law, own: Law) -> Html:
    """A skewed range has a longer mean than the slider's laws, which would otherwise pass for an effect of spread."""
    change = round(100 * (law.mean() / own.mean() - 1))
    if not change:
        return Html()
    how = f"{abs(change)}% {'longer' if change > 0 else 'shorter'}"
    return tag("p.note", tag("b", f"This law also makes mean durations {how} than the project's own law does."))
