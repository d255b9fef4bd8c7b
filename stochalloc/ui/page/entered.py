"""An imported project opens as entered. Nothing is sped up until the visitor has seen the price and asked for it."""

from ...model.assumptions import notes_on_costs
from ...model.calendar import in_words
from ...model.project import Project
from ...model.wording import figure
from ...timing.levelling.levelled import planned_length
from ..html import forms
from ..html.markup import Html, tag


def prompt(project: Project) -> Html:
    """Asks for the due date, which `project` lacks if it was invented, and says what speeding up would cost."""
    calendar = project.calendar
    due_date = project.due_date
    box = forms.text_box("Finish by", "set.due_date", "" if due_date is None else f"{due_date:.12g}", size=8)
    if calendar:
        box = forms.date_box(
            "Finish by", "set.due_date", project.due_day or (due_date and calendar.finish_date(due_date))
        )
    actions = [forms.button("Find the best plan", "page.optimise", "on-time", "main")]
    if project.is_priced and not project.model.has_branches:
        actions = [
            forms.button("Find the cheapest plan", "page.optimise", "deadline", "main"),
            forms.button("Or weigh cost against lateness", "page.optimise", "cost"),
        ]
    badge = forms.ASSUMED if "due_date" in project.assumed else ""
    question = tag("div.row", tag("b", "When must it finish?"), box, badge, *actions)
    return tag("div.panel", tag("p", "This is your project as entered. ", _price_of_speed(project)), question)


def unasked() -> Html:
    """For a view that needs a plan, while the visitor has not asked for one."""
    words = "This view is of a sped-up plan, for the settings at the side; those marked assumed are guesses. "
    return tag("p.note", tag("b", words), forms.link("Use this plan in every view", "page.adopt"))


def _price_of_speed(project: Project) -> str:
    model = project.model
    now = model.as_entered()
    most = model.most_useful
    usual = planned_length(project, now)
    shortest = planned_length(project, most)
    if shortest >= usual:
        return "No activity that matters can be sped up: raise an upper x under Project to allow it."
    gain = f"take its planned end from {in_words(usual, project.calendar)} to {in_words(shortest, project.calendar)}"
    if not project.is_priced:
        return f"The highest level everywhere would {gain}."
    before, after = (figure(model.direct_cost(x)) for x in (now, most))
    sentence = f"Speeding up every activity, critical or not, would {gain}, and its cost from {before} to {after}."
    return " ".join([sentence, *notes_on_costs(model)])
