"""Whatever a release made public is still there, and can be called in the same ways."""

import json
from pathlib import Path

import pytest

import stochalloc as sa
from stochalloc.ui.state.address import fields_of
from stochalloc.ui.tabs import views_for
from tests import interface
from tests.ui.driving import Driver

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))
RAISED_LIMITS = {"max_visitors"}  # whose defaults may grow, since all that was allowed still is


@pytest.fixture(scope="module")
def today():
    return interface.survey()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", ["members", "flags", "json"])
def test_nothing_is_gone(released, today, part):
    for owner, names in released[part].items():
        assert set(names) <= set(today[part][owner]), owner


def test_every_released_call_still_fits(released, today):
    for function, before in released["signatures"].items():
        now = today["signatures"][function]
        assert by_position(now)[: len(by_position(before))] == by_position(before), function
        defaults = {name: default for name, _, *default in now}
        for name, _, *default in before:
            assert name in defaults, (function, name)
            if name in RAISED_LIMITS:
                assert int(*defaults[name]) >= int(*default), (function, name)
            else:
                assert not default or defaults[name] == default, (function, name)
        required = {name for name, kind, *default in now if not default and not kind.startswith("VAR")}
        assert required <= {name for name, *_ in before}, function


def test_every_released_example_keeps_its_tabs(released):
    for name, titles in released["tabs"].items():
        assert set(titles) <= views_for(sa.example(name)).keys(), name


@pytest.mark.parametrize(
    ("query", "settings"),
    [
        ("example=search_stalls&tab=Search&lateness_cost=12&bounds=1,2.5", {"lateness_cost": 12, "bounds": (1, 2.5)}),
        ("example=house&tab=Markov+chain&lateness=of-mean&due_date=20", {"lateness": "of-mean", "due_date": 20}),
        ("example=time_cost_1&tab=Network&objective=cost&total_resource=None", {"objective": "cost"}),
        ("example=branching_nine&tab=Run+the+project&total_resource=13&theme=dark", {"total_resource": 13}),
    ],
)
def test_a_released_link_opens_what_it_names(query, settings):
    fields = fields_of(query)
    explorer = Driver.visiting(query).explorer
    assert explorer.tab == fields["tab"]
    assert explorer.session.theme == fields.get("theme", "")
    assert {name: getattr(explorer.settings, name) for name in settings} == settings


def by_position(parameters):
    return [name for name, kind, *_ in parameters if kind.startswith("POSITIONAL")]
