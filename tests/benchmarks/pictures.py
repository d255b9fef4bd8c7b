"""The schedule of a very large project, and what it costs a server to put four plots on a page."""

import json
import time

from bokeh.document import Document

import stochalloc as sa
from stochalloc.plots.drawing.blueprint import Look
from stochalloc.plots.drawing.style import LIGHT
from tests.benchmarks.measuring import alone, compare, peak_bytes, seconds, show, timed
from tests.benchmarks.sampler import three_point


def large_schedule(size):
    """Processor time for the percentiles and for the chart, and the peak memory of the whole process."""
    project = three_point(size, "triangular")
    started = time.process_time()
    table = sa.studies.activity_percentiles(project)
    between = time.process_time()
    figure = sa.plots.gantt(sa.completion_time(project)).to_bokeh()
    assert len(table) == size and figure.renderers
    return between - started, time.process_time() - between, peak_bytes()


def as_models(pictures):
    document = Document()
    for picture in pictures:
        document.add_root(picture.to_bokeh())
    return document.to_json()


def run(corpus):
    from stochalloc.ui.html.cards import drawn  # here, so that the process whose memory is measured does not load Panel

    percentiles, chart, peak = alone(large_schedule, 20_000)
    show("20,000 activities: schedule percentiles and Gantt chart", f"{seconds(percentiles)} and {seconds(chart)}")
    show("The same: peak memory of the process", f"{peak / 1e6:.0f} MB")

    project = sa.example("three_activities")
    plan = sa.solve(project)
    pictures = [sa.plots.markov_chain(plan), sa.plots.completion_cdf(plan)]
    pictures.append(sa.plots.fibonacci_search(sa.solve(project, "fibonacci")))
    pictures.append(sa.plots.pareto_front(sa.pareto_front(project), plan))
    texts, ours = timed(lambda: [drawn(picture, Look(LIGHT), clickable=False) for picture in pictures])
    assert all("plot" in json.loads(text)["blueprint"] for text in texts)
    compare("Four plots as blueprints, against Bokeh models", ours, timed(lambda: as_models(pictures))[1])
