"""Moving between views, and using the controls of one."""

from dataclasses import replace

from ...model.errors import MethodError, located
from ...model.values import choice
from ...plots.drawing.blueprint import mark_name
from ..state.event import DRAGGED, Event
from ..state.state import Document, State
from ..tabs import Tab, listed_views, views_in
from .handlers import Outcome, Tools, on


def go(state: State, title: str) -> State:
    """To a view. Whatever was playing stops."""
    views = views_in(state)
    with located(place="The tab"):
        group = views[choice(title, views, MethodError)].group
    chosen = state.document.views.get(state.tab, {})
    if title != state.tab and chosen.get("is_playing"):
        state = state.changed(views={**state.document.views, state.tab: {**chosen, "is_playing": False}})
    return replace(state, tab=title, last_tabs={**state.last_tabs, group: title})


def show(state: State, document: Document) -> State:
    """Another project, in the same view if it has that view and, as entered, can be shown there."""
    state = state.showing(document)
    views = listed_views(state)
    title = state.tab if state.tab in views else next(iter(views))
    if views[title].needs_plan and not document.has_asked:
        title = "Schedule" if "Schedule" in views_in(state) else "Project"
    return go(state, title)


def keeping(state: State, view: Tab) -> State:
    """The state with what has been chosen in a view."""
    others = {title: chosen for title, chosen in state.document.views.items() if title != view.title}
    return state.changed(views=others | ({view.title: view.chosen} if view.chosen else {}))


@on("page.tab", step=False)
def open_view(state: State, event: Event, _: Tools) -> State:
    return go(state, event.arg)


@on("page.group", step=False)
def open_group(state: State, event: Event, _: Tools) -> State:
    """The view of a group that was last open, or else its first."""
    titles = [title for title, view in listed_views(state).items() if view.group == event.arg]
    last = state.last_tabs.get(event.arg)
    return go(state, last if last in titles else titles[0]) if titles else state


@on("tab")
def use_control(state: State, event: Event, tools: Tools) -> Outcome:
    """All that happens from Play to Pause is one step."""
    view = tools.view(state)
    is_step = not view.is_playing and event.how != DRAGGED
    view.handle(event)
    return Outcome(keeping(state, view), is_step)


@on("page.click")
def click(state: State, event: Event, tools: Tools) -> State:
    """On an item of a plot, which the browser knows by its source and its position in that."""
    source, position = event.value
    picture = tools.pictures.get(event.arg)
    mark = picture.marks.get(mark_name(source)) if picture else None
    if not mark or position >= len(mark):
        return state
    view = tools.view(state)
    settings = view.click(event.arg, mark.data["key"][position])
    return keeping(state, view).given(**settings)
