"""The parts of the page that need no computing: the bar with its groups, the views of a group, and the side."""

from typing import TYPE_CHECKING

from . import forms, icons, markup
from .markup import Html, joined, region, tag

if TYPE_CHECKING:
    from .session import Session

_AS_ENTERED = ("due_date", "uncertainty")  # the settings that matter before anything is optimised
_LOST = {
    True: "Disconnected from the server, so these results are stale. The page will come back, as you left it.",
    False: "The kernel is busy or has stopped, so these results are stale.",
}


def page(is_served: bool) -> Html:
    view = tag("div.view", region("main", "main"))
    lost = tag("div.lost", _LOST[is_served], role="alert")
    return joined([tag("div.frame", region("bar", "header.bar"), region("side", "aside"), view), lost])


def bar(session: "Session") -> Html:
    groups = dict.fromkeys(view.group for view in session.views.values())
    choices = [_choice(group, "page.group", group == session.tab.group) for group in groups]
    return joined(
        [
            tag("button.skip", "Skip to the view", data_do="skip"),
            tag("button", icons.SLIDERS, aria_label="Show or hide the settings", data_do="sidebar"),
            tag("h1", "stochalloc"),
            tag("nav", *choices, role="tablist", aria_label="Groups of views"),
            tag("button", icons.THEME, aria_label="Switch between light and dark", data_do="theme"),
        ]
    )


def views(session: "Session") -> Html:
    """The views of the open group, and the ways to learn about the open one."""
    titles = [title for title, view in session.views.items() if view.group == session.tab.group]
    choices = [_choice(title, "page.tab", title == session.tab.title) for title in titles if len(titles) > 1]
    return joined([tag("nav", *choices, role="tablist", aria_label="Views"), session.teacher.invitations()])


def side(session: "Session") -> Html:
    project = session.baseline.project
    also = session.tab.also_uses
    names = session.sliders.shown(also)
    if not session.is_optimised:
        names = [name for name in names if name in (*_AS_ENTERED, *also) and name != "lateness_cost"]
    if session.lacks_due_date:
        names.remove("due_date")
    notes = [note for note in project.notes if not session.has_outdated(note)]
    actions = [forms.link("Your own project", "page.tab", "Project"), forms.link("Reset", "page.reset")]
    if session.is_optimised:
        actions.append(forms.button("Pin", "page.pin", style="link", title="Keep this plan on the plots, to compare"))
    if session.pins:
        actions.append(forms.link("Unpin", "page.unpin"))
    return joined(
        [
            forms.select("Project", "project.pick", session.shelf.choices(), session.shelf.current),
            tag("div.row", *actions),
            session.sliders.html(names, also),
            markup.notes([project.description]),
            tag("details", tag("summary", f"Assumed or ignored ({len(notes)})"), markup.notes(notes)) if notes else "",
        ]
    )


def changed_copy(notes: list[str]) -> Html:
    lead = tag("b", "This is a changed copy, so its figures differ from your project's, which stays in the picker.")
    return tag("div.panel", lead, markup.notes(notes))


def _choice(label: str, key: str, is_open: bool) -> Html:
    return forms.button(label, key, label, role="tab", aria_selected=str(is_open).lower())
