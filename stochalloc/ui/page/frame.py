"""The parts of the page that need no computing: the bar with its groups, the views of a group, and the side."""

from ...model.values import counted
from ..html import forms, icons, markup
from ..html.markup import Html, joined, region, tag
from ..state.history import History
from ..state.settings import Settings
from ..state.state import State
from ..tabs import Tab, listed_views
from ..teaching.panels import invitations
from . import entered, project_list, sliders

_LOST = {
    True: "Disconnected from the server, so these results are stale. The page will come back, as you left it.",
    False: "The kernel is busy or has stopped, so these results are stale.",
}


def page(is_served: bool) -> Html:
    view = tag("div.view", tag("main", data_region="main", tabindex=-1))
    lost = tag("div.lost", _LOST[is_served], role="alert")
    return joined([tag("div.frame", region("bar", "header.bar"), region("side", "aside"), view), lost])


def bar(state: State, tab: Tab) -> Html:
    groups = dict.fromkeys(view.group for view in listed_views(state).values())
    choices = [_choice(group, "page.group", group == tab.group) for group in groups]
    return joined(
        [
            tag("button.skip", "Skip to the view", data_do="skip"),
            tag("button", icons.SLIDERS, aria_label="Show or hide the settings", data_do="sidebar"),
            tag("h1", "stochalloc"),
            tag("nav", *choices, role="tablist", aria_label="Groups of views"),
            region("history", "div.history"),
            tag("button", icons.THEME, aria_label="Switch between light and dark", data_do="theme"),
        ]
    )


def undo_and_redo(history: History) -> Html:
    """They appear once there is something to undo."""
    if not (history.can_undo or history.can_redo):
        return Html()
    undo = forms.button(
        icons.UNDO, "page.undo", aria_label="Undo", title="Undo (Ctrl+Z)", disabled=not history.can_undo
    )
    redo = forms.button(
        icons.REDO, "page.redo", aria_label="Redo", title="Redo (Ctrl+Y)", disabled=not history.can_redo
    )
    return joined([undo, redo])


def views(state: State, tab: Tab) -> Html:
    """The views of the open group, and the ways to learn about the open one."""
    titles = [title for title, view in listed_views(state).items() if view.group == tab.group]
    choices = [_choice(title, "page.tab", title == tab.title) for title in titles if len(titles) > 1]
    return joined([tag("nav", *choices, role="tablist", aria_label="Views"), invitations(state, tab)])


def side(state: State, tab: Tab, settings: Settings) -> Html:
    document = state.document
    is_optimised = document.has_asked or tab.needs_plan
    is_asking = state.step is not None and state.step.guess is None  # and the description may give the answer away
    notes = document.notes(is_optimised)
    actions = [forms.link("Your own project", "page.tab", "Project"), forms.link("Reset", "page.reset")]
    if is_optimised and tab.has_headline and not tab.shows_entered:
        actions.append(forms.button("Pin", "page.pin", style="link", title="Keep this plan on the plots, to compare"))
    if document.pins:
        actions.append(forms.link("Unpin", "page.unpin"))
    return joined(
        [
            forms.select("Project", "project.pick", project_list.choices(state), state.key),
            tag("div.row", *actions),
            sliders.sliders(settings, document, tab),
            markup.notes([document.project.description] if tab.has_headline and not is_asking else []),
            tag("details", tag("summary", f"Assumed, or noted on reading ({len(notes)})"), markup.notes(notes))
            if notes
            else "",
        ]
    )


def warnings(state: State, tab: Tab) -> Html:
    """What the results below leave out, or rest on."""
    document = state.document
    shows_plan = tab.needs_plan and not tab.is_secret
    parts = [entered.unasked()] if shows_plan and not document.has_asked else []
    for table, cells in document.pending.items():
        title = "Project" if table == "activities" else "Risk register"
        if title != tab.title and tab.has_headline:
            waiting = f"{counted(len(cells), 'cell')} that you typed among the {table} could not be applied yet. "
            parts.append(tag("p.note", tag("b", waiting), forms.link("Show me", "page.tab", title)))
    return joined(parts)


def _choice(label: str, key: str, is_open: bool) -> Html:
    return forms.button(label, key, label, role="tab", aria_selected=str(is_open).lower())
