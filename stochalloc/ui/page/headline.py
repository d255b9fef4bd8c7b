"""What stands above the cards: the figures of one allocation and, on the first view, the problem itself."""

from typing import NamedTuple

from ...model.calendar import in_words
from ...model.objectives import objective_of
from ...model.values import rounded
from ...model.wording import figure, percent
from ...plots.pictures.results import ending
from ..html import forms, markup
from ..html.markup import Html, joined, tag
from ..scene import Scene
from ..tabs import Tab
from . import entered, sketch
from .figures import figures, figures_of, verdict, without_prices
from .statement import formula, statement

_MOST_LISTED = 6  # activities


class Headline(NamedTuple):
    html: Html
    verdict: str


def headline(scene: Scene, tab: Tab, is_own: bool) -> Headline:
    """A project of the visitor's own has its figures as entered beneath those of the best plan."""
    if not tab.has_headline:
        return Headline(Html(), "")
    if not scene.is_optimised:
        numbers = figures(without_prices(scene.entered))
        return Headline(tag("div.headline", numbers, tag("div", entered.prompt(scene.project))), "")
    if attempt := tab.attempt(scene):
        numbers = figures(figures_of(ending(attempt), attempt))
        return Headline(numbers, "These figures are for your own choice. The best plan is hidden until you ask for it.")
    if tab.is_secret:
        return Headline(statement(scene.project), "")
    if tab.shows_entered:
        numbers = figures(without_prices(scene.entered))
        words = "This view and these figures are for the project as entered, with nothing sped up."
        if status := scene.project.model.status:
            words += f" The figures are as of {in_words(status.time, scene.project.calendar)}."
        return Headline(numbers, words)
    plan = scene.plan
    best = figures_of(scene.ending, plan)
    numbers = figures(best, "as entered", figures_of(scene.entered) if is_own or tab.compares else None)
    if objective_of(plan.project).is_chance and plan.objective == 0 and plan.status == "optimal":
        numbers = joined([numbers, _date_that_works(scene)])
    if not tab.states_problem:
        return Headline(numbers, verdict(plan))
    parts = [tag("div", statement(scene.project), formula(plan), numbers)]
    if len(scene.project.ids) <= sketch.MOST:
        parts.append(sketch.sketch(scene.project, scene.ending.x))
    return Headline(tag("div.headline", *parts), verdict(plan) + _answer(scene))


def _answer(scene: Scene) -> str:
    """The statement asks for x, and a small screen has no room for the sketch that shows it."""
    x = scene.ending.x
    if len(x) > _MOST_LISTED:
        return ""
    return f" The plan shown is x = {', '.join(figure(amount, 3) for amount in x)}."


def _date_that_works(scene: Scene) -> Html:
    """For a due date that no plan can meet: the first that one is more likely to meet than not."""
    curve = scene.curve("due_date")
    likely = curve[curve.on_time_probability >= 0.5]
    if likely.empty:
        return Html()
    date = float(likely.due_date.iloc[0])
    date = rounded(date, 3) if rounded(date, 3) >= date else rounded(1.005 * date, 3)
    chance = percent(scene.variant(due_date=date).plan.objective)
    words = in_words(date, scene.project.calendar)
    offer = forms.button(f"Set the due date to {words}", "set.due_date", style="main", value=date)
    return markup.problem("No plan can meet this due date.", f"The best meets {words} with {chance}.", offer)
