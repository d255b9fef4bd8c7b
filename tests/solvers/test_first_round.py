import pytest

import stochalloc as sa
from stochalloc.solvers.continuous.first_round import first_round
from stochalloc.solvers.request import Request
from stochalloc.timing.engines import Engine


@pytest.mark.parametrize("engine", ["exact", "simulation"])
@pytest.mark.parametrize("seed", range(6))
def test_it_is_the_first_round_of_the_papers_search_with_fewer_probes(seed, engine):
    project = sa.studies.random_project(10, rng=seed).with_defaults()
    project = project.replace(lateness=("expected", "of-mean")[seed % 2], lower=(1, 0.5)[seed % 3 == 0])
    whole = sa.solve(project, "fibonacci", engine=engine, samples=2048, min_gain=1e9).trace.rounds[0]
    (quick,) = first_round(Request(project, Engine.of(engine, samples=2048))).trace.rounds
    assert (quick.activity, quick.brackets) == (whole.activity, whole.brackets)
    assert set(quick.probes) < set(whole.probes)
