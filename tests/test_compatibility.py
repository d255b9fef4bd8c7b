"""Whatever a release made public is still there, and can be called in the same ways."""

import json
from pathlib import Path

import pytest

from tests import interface

RELEASES = sorted((Path(__file__).parent / "released").glob("*.json"))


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
            assert not default or defaults.pop(name) == default, (function, name)
        required = {name for name, kind, *default in now if not default and not kind.startswith("VAR")}
        assert required <= {name for name, *_ in before}, function


def by_position(parameters):
    return [name for name, kind, *_ in parameters if kind.startswith("POSITIONAL")]
