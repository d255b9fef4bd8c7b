"""A picture as a Bokeh figure of its own, with a toolbar that zooms and saves it."""

from base64 import b64encode
from typing import Any

from bokeh import models
from bokeh.plotting import figure

from .blueprint import Look, blueprint, function, script
from .marks import SIZE, Drawing
from .style import DARK, LIGHT

_SAVED_AS = {"png": "Save as PNG", "svg": "Save as SVG", "csv": "Save the data as CSV"}
_STEP = 0.49  # Bokeh's zoom out fails from a half up


def standalone(picture: Drawing, dark: bool = False) -> Any:
    palette = DARK if dark else LIGHT
    layout = {"height": SIZE[1] + 70, "max_width": SIZE[0] + 90, "sizing_mode": "stretch_width"}
    plot = figure(tools=[], x_axis_type=None, y_axis_type=None, **layout)
    built: dict[str, Any] = {}

    def resolved(value: Any) -> Any:
        if isinstance(value, list):
            return [resolved(item) for item in value]
        return built[value["ref"]] if isinstance(value, dict) and "ref" in value else value

    for key, model in blueprint(picture, [picture.x.span, picture.y.span], Look(palette), clickable=False).items():
        properties = {name: resolved(value) for name, value in model.items() if name != "type"}
        if key == "plot":
            plot.update(**properties)
        else:
            built[key] = getattr(models, model["type"])(**properties)
    if not picture.marks:
        plot.scatter([], [], visible=False)  # Bokeh warns of a figure with no glyph at all

    reveal = models.CustomJS(args={"plot": plot}, code=script("reveal"))
    for end in ("start", "end"):
        plot.x_range.js_on_change(end, reveal)
    plot.add_tools(*_buttons(picture, palette["paper"]))
    plot.toolbar_location = "right"
    return plot


def _buttons(picture: Drawing, paper: str) -> list[Any]:
    listed = [
        [mark.legend or name, list(map(list, mark.listed.items()))]
        for name, mark in picture.marks.items()
        if mark.listed
    ]
    save = models.CustomJS(
        args={"title": picture.title, "paper": paper, "listed": listed},
        code=function("image", "view, type, title, paper") + script("save"),
    )
    buttons: list[Any] = [
        models.ZoomInTool(factor=_STEP, description="Zoom in (or Ctrl and the wheel), then drag"),
        models.ZoomOutTool(factor=_STEP, maintain_focus=False, description="Zoom out"),
        models.ResetTool(description="Show the whole picture"),
    ]
    for ending, words in _SAVED_AS.items():
        buttons.append(models.CustomAction(name=ending, description=words, icon=_icon(ending.upper()), callback=save))
    return buttons


def _icon(word: str) -> str:
    text = f'<text x="12" y="16" style="font: bold 10px sans-serif; fill: #8a9099" text-anchor="middle">{word}</text>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">{text}</svg>'
    return "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
