"""A picture as a notebook's output. Only the first carries Bokeh, which is 1.4 MB, and the others borrow it.

Each stands in a frame of its own, so that it cannot clash with a Bokeh that Panel or HoloViews has loaded.
"""

import json
import sys
from html import escape
from typing import Any, NamedTuple

from .blueprint import script
from .marks import SIZE, Drawing
from .page import bokeh_library, page


class _Execution(NamedTuple):
    cell: object  # its id, where the front end gives one
    number: int


_carriers: list[_Execution] = []  # the one whose output has the library, once there is one


def notebook_output(picture: Drawing) -> str:
    lender = ""
    loader = script("borrow")
    if "google.colab" in sys.modules:  # which keeps each output apart from the others
        loader = ""
    elif _must_carry():
        code = json.dumps(bokeh_library()).replace("</", "<\\/").replace("<!--", "<\\u0021--")
        lender = f"<script>window.stochallocBokeh = {code};</script>"
    style = f"width:100%;height:{SIZE[1] + 170}px;border:0"
    return f'<div>{lender}<iframe srcdoc="{escape(page("", [picture], loader))}" style="{style}"></iframe></div>'


def _must_carry() -> bool:
    """Running a cell again, or deleting it, removes its output."""
    shell: Any = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    request = getattr(shell, "parent_header", None) or {}
    metadata = request.get("metadata", {})
    now = _Execution(metadata.get("cellId"), getattr(shell, "execution_count", 0))
    for carrier in _carriers:
        is_run_again = carrier.cell is not None and carrier.cell == now.cell and carrier.number != now.number
        if not (is_run_again or carrier.cell in metadata.get("deletedCells", ())):
            return False
    _carriers[:] = [now]
    return True
