"""The baseline for `repaint`: the same solves and the same four pictures, rebuilt through pn.bind at every move."""

import panel as pn
from stochalloc.ui.widgets import Slider

import stochalloc as sa
from stochalloc.ui.scene import Memory, Scene

project, memory = sa.example(pn.state.session_args["example"][0].decode()).with_defaults(), Memory()
slider = Slider("Due date", value=project.due_date, end=100)


def view(due_date):
    scene = Scene(project.replace(due_date=due_date), memory)
    plan = scene.plan
    if project.kind == "continuous":
        pictures = [sa.plots.markov_chain(plan), sa.plots.fibonacci_search(scene.by("fibonacci"))]
        pictures += [sa.plots.completion_cdf(plan, {"Before": scene.start}), sa.plots.pareto_front(scene.front(), plan)]
    elif project.kind == "levels":
        pictures = [sa.plots.chosen_levels(plan), sa.plots.completion_cdf(plan, {"Before": scene.start})]
        pictures += [sa.plots.probability_curve(scene.curve(name), plan) for name in ("total_resource", "due_date")]
    else:
        pictures = [sa.plots.branches(plan), sa.plots.path_cdfs(plan), sa.plots.methods(scene.rivals())]
    return pn.GridBox(*pictures, ncols=2)


pn.Column(slider, pn.bind(view, slider.param.value)).servable()
