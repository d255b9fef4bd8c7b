"""Reading schedules and tables of 5,000 activities, against the same of 500."""

import numpy as np

import stochalloc as sa
from tests.benchmarks.measuring import seconds, show, timed
from tests.files.schedules import writers as w
from tests.files.tabulating import workbook

BULK = {f"Field{k}": 0 for k in range(90)}  # MS Project writes about a hundred elements for each task


def files(size):
    """One network, with two links into most activities, in each format."""
    rng = np.random.default_rng(0)
    jobs = [
        (k, int(rng.integers(1, 9)), sorted(set(rng.integers(max(k - 100, 1), k, 2).tolist())) if k > 20 else [])
        for k in range(1, size + 1)
    ]
    links = [(source, k) for k, _, before in jobs for source in before]
    after = {k: [] for k, _, _ in jobs}
    for source, target in links:
        after[source].append(w.gan_link(target))
    rows = [["ID", "Name", "Duration", "Predecessors"]]
    rows += [[k, f"Task {k}", f"{days} days", ";".join(map(str, before))] for k, days, before in jobs]
    return {
        "xml": w.ms_file(*(w.ms_task(k, days, *map(w.ms_link, before), **BULK) for k, days, before in jobs)).encode(),
        "xer": w.xer_file([w.xer_task(k, days) for k, days, _ in jobs], [w.xer_link(*link) for link in links]).encode(),
        "gan": w.gan_file(*(w.gan_task(k, 1, days, *after[k]) for k, days, _ in jobs)).encode(),
        "csv": "\n".join(",".join(map(str, row)) for row in rows).encode(),
        "xlsx": workbook(Task_Table=rows),
    }


def load(content, ending):
    return timed(lambda: sa.loads(content, f"plan.{ending}"))


def run(corpus):
    small, large = files(500), files(5000)
    lengths = set()
    for ending, content in large.items():
        project, time = load(content, ending)
        lengths.add(round(sa.schedule(project).length, 6))
        growth = time / load(small[ending], ending)[1]
        show(f"5,000 activities, .{ending} of {len(content) / 1e6:.1f} MB", f"{seconds(time)}: {growth:.1f} times 500")
    assert len(lengths) == 1
