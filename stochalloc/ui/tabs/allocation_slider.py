"""The slider with which a visitor gives one activity its resource, and what comes back from it."""

from ...model.errors import located
from ...model.project import Project
from ..html import forms
from ..html.markup import Html
from ..state.event import Event


def resource_slider(project: Project, position: int, title: str, amount: float) -> Html:
    """It calls the view's `on_give`."""
    activity = project.activities[position]
    label = f"Activity {title}" if len(title) < 5 else title
    reach = forms.track(activity.lower, activity.upper)
    return forms.slider(label, "tab.give", [amount], reach, arg=position)


def given(project: Project, event: Event) -> dict[str, float]:
    """The id of the activity whose slider was moved, with its new amount."""
    with located(place="The resource"):
        amount = forms.typed_number(str(event.value))
    return {project.ids[int(event.arg)]: amount}
