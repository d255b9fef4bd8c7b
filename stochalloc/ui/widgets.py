"""The components that are ours, and small makers for the stock ones."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, ClassVar

import panel_material_ui as pmui
import param
from panel.custom import JSComponent

_ASSETS = Path(__file__).parent / "assets"


def asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


class Slider(JSComponent):
    """A slider with a number box; a pair of values makes it a range.

    The stock editable slider drops a second value typed without leaving the box, and gives the box no accessible name.
    """

    value = param.Parameter(0.0)
    start = param.Number(0.0)
    end = param.Number(1.0)
    step = param.Number(0.01)
    label = param.String()
    symbol = param.String()

    _priority_changes: ClassVar[list[str]] = ["value"]  # spares the 50 ms that Panel waits before passing it on
    _esm = asset("slider.js")
    _stylesheets: ClassVar[list[str]] = [asset("slider.css")]

    def __init__(self, label: str, symbol: str = "", **params: Any) -> None:
        super().__init__(label=label, symbol=symbol, **({"margin": (5, 10)} | _stretched(params)))

    def span(self, start: float, end: float, step: float | None = None) -> None:
        """Set the track, by default with a round step that gives it 100 to 250 positions."""
        end = end if end > start else start + (step or 1)
        if step is None:
            power = 10.0 ** math.floor(math.log10((end - start) / 100))
            step = max(digit * power for digit in (1, 2, 5) if digit * power <= (end - start) / 99.99)
            start, end = math.floor(start / step + 1e-9) * step, math.ceil(end / step - 1e-9) * step
        self.param.update(start=float(f"{start:.12g}"), end=float(f"{end:.12g}"), step=step)


class Text(JSComponent):
    """HTML, already escaped. Unlike Panel's pane, a change does not make the browser lay out every plot again."""

    html = param.String()

    _esm = asset("text.js")
    _stylesheets: ClassVar[list[str]] = [asset("text.css")]

    def __init__(self, html: str = "", on_click: Callable[[str], None] | None = None, **params: Any) -> None:
        super().__init__(html=html, **({"sizing_mode": "stretch_width", "margin": 0} | params))
        self._on_click = on_click

    def _handle_msg(self, key: str) -> None:
        if self._on_click:
            self._on_click(key)


class Beacon(JSComponent):
    """Invisible. It says when a browser has begun to show it."""

    _esm = "export function render({ model }) { model.send_msg(true); }"

    def __init__(self, on_shown: Callable[[], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_shown = on_shown

    def _handle_msg(self, _: object) -> None:
        self._on_shown()


class Cells(JSComponent):
    """An editable table of text. `content` has the header, one page of rows, where it starts, and any bad cell.

    An edit arrives as (row, column, text), and a deletion as the row alone.
    """

    content = param.Dict({"header": [], "rows": [], "first": 0, "bad": None})

    _esm = asset("cells.js")
    _stylesheets: ClassVar[list[str]] = [asset("cells.css")]

    def __init__(
        self, on_edit: Callable[[int, int, str], None], on_delete: Callable[[int], None], **params: Any
    ) -> None:
        super().__init__(**params)
        self._on_edit, self._on_delete = on_edit, on_delete

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if "text" in message:
            self._on_edit(int(message["row"]), int(message["column"]), str(message["text"]))
        else:
            self._on_delete(int(message["row"]))


def _stretched(params: dict[str, Any]) -> dict[str, Any]:
    return params if "width" in params else {"sizing_mode": "stretch_width"} | params


def select(label: str, options: Mapping[str, Any], **params: Any) -> Any:
    style = {"size": "small", "margin": (9, 10, 5, 10)}
    return pmui.Select(label=label, options=plain_options(options), **(style | _stretched(params)))


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Options whose names a Material widget will not turn into icons."""
    return {name.replace(":material", ":\u200bmaterial"): value for name, value in options.items()}


def button(label: str, action: Callable[[], object], **params: Any) -> Any:
    style = {"variant": "outlined", "size": "small", "margin": (8, 5), "align": "center", "height": 32}
    return pmui.Button(label=label, on_click=lambda _: action(), **(style | params))
