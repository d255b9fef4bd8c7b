"""Four sliders and four live plots in plain Panel, param and HoloViews. Copy this file, and make it your own.

Run it with `panel serve dashboard/minimal.py`.
"""

import holoviews as hv
import panel as pn
import param

import stochalloc as sa

hv.extension("bokeh")

PROJECT = sa.example("three_activities")
LOOK = {"frame_width": 420, "frame_height": 240, "show_grid": True}


class Allocation(param.Parameterized):
    due_date = param.Number(8, bounds=(4, 30), step=0.5)
    lateness_cost = param.Number(3, bounds=(0, 20), step=0.5)
    bounds = param.Range((1, 3), bounds=(0.5, 4), step=0.1, label="Allocation bounds")
    total_resource = param.Number(9, bounds=(1.5, 12), step=0.1)

    plan = param.Parameter(precedence=-1)
    answer = param.String(precedence=-1)

    @param.depends("due_date", "lateness_cost", "bounds", "total_resource", watch=True, on_init=True)
    def solve(self) -> None:
        """If the sliders are impossible, the last plan stays, and the answer says so."""
        try:
            project = PROJECT.replace(
                due_date=self.due_date,
                lateness_cost=self.lateness_cost,
                bounds=self.bounds,
                total_resource=self.total_resource,
            )
            self.plan = sa.solve(project)
        except sa.StochallocError as error:
            self.answer = f"**The plots are stale.** {error}"
        else:
            chance = self.plan.on_time_probability
            self.answer = f"## The paper's objective is {self.plan.objective:.2f}; on time with {chance:.1%}"

    @param.depends("plan")
    def chain(self) -> hv.Overlay:
        """Any of the library's pictures can be had as HoloViews."""
        picture = sa.plots.markov_chain(self.plan, size=(480, 280))
        return picture.to_holoviews().opts(frame_width=480, frame_height=280)

    @param.depends("plan")
    def search(self) -> hv.Overlay:
        """Or draw the numbers yourself."""
        costs = sa.solve(self.plan.project, "fibonacci").trace.costs()
        steps = hv.Curve(list(enumerate(costs)), "Round", "Cost", label="Fibonacci search").opts(**LOOK)
        best = hv.Curve(
            [(0, self.plan.objective), (len(costs) - 1, self.plan.objective)], "Round", "Cost", label="Optimum"
        )
        return (steps * best.opts(line_dash="dashed")).opts(title="Fibonacci search")

    @param.depends("plan")
    def cdf(self) -> hv.Overlay:
        times = [step / 2 for step in range(101)]
        curve = hv.Curve((times, self.plan.completion_time.cdf(times)), "Time", "P(finished by then)").opts(**LOOK)
        due = hv.VLine(self.plan.project.due_date).opts(color="gray", line_dash="dashed")
        return (curve * due).opts(title="Completion time")

    @param.depends("plan")
    def front(self) -> hv.Overlay:
        front = sa.pareto_front(self.plan.project, 9)
        curve = hv.Curve((front.direct_costs, front.values), "Direct cost", "Mean completion time").opts(**LOOK)
        plan = hv.Scatter([(self.plan.direct_cost, self.plan.mean)]).opts(size=12, color="darkorange")
        return (curve * plan).opts(title="Pareto front")


app = Allocation()
plots = [pn.pane.HoloViews(plot, linked_axes=False) for plot in (app.chain, app.search, app.cdf, app.front)]
pn.Row(
    pn.Param(app, show_name=False, width=300),
    pn.Column(pn.pane.Markdown(app.param.answer), pn.GridBox(*plots, ncols=2)),
).servable(title="stochalloc in plain Panel")
