"""What stands above the cards: the figures of one allocation and, on the first view, the problem itself."""

from typing import NamedTuple

from ...plots.pictures.results import ending
from ..html.markup import Html, tag
from ..scene import Scene
from ..tabs import Tab
from . import entered, sketch
from .figures import figures, figures_of, verdict, without_prices
from .statement import aim, statement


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
    plan = scene.plan
    best = figures_of(scene.ending, plan)
    if tab.shows_entered:
        numbers = figures(figures_of(scene.entered), "best plan", best)
        return Headline(numbers, "This view and these figures are for the project as entered, with nothing sped up.")
    numbers = figures(best, "as entered", figures_of(scene.entered) if is_own or tab.compares else None)
    if not tab.states_problem:
        return Headline(numbers, verdict(plan))
    parts = [tag("div", statement(scene.project), aim(plan), numbers)]
    if len(scene.project.ids) <= sketch.MOST:
        parts.append(sketch.sketch(scene.project, scene.ending.x))
    return Headline(tag("div.headline", *parts), verdict(plan))
