import json
from base64 import b64decode

import numpy as np
import pytest

from stochalloc.plots.drawing.blueprint import Look
from stochalloc.plots.drawing.marks import Axis, mark
from stochalloc.plots.drawing.picture import Picture
from stochalloc.plots.drawing.style import LIGHT
from stochalloc.ui.html.cards import drawn


@pytest.mark.parametrize("xs", [[[0.1, 1 / 3], []], [[0, np.nan, 1]], [np.arange(9) / 7], [np.array([0.5, np.inf])]])
def test_lines_reach_the_browser_whole_in_json_that_it_can_read(xs):
    picture = Picture("Lines", "", Axis("x", (0, 1)), Axis("y", (0, 1)), {"lines": mark("multi_line", xs=xs, ys=xs)})
    models = json.loads(drawn(picture, Look(LIGHT), False), parse_constant=pytest.fail)["blueprint"]
    (data,) = [model["data"] for model in models.values() if "data" in model]
    for line, sent in zip(xs, data["xs"], strict=True):
        np.testing.assert_array_equal(np.frombuffer(b64decode(sent["floats"])) if "floats" in sent else sent, line)
