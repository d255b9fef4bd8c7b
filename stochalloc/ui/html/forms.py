"""Controls as HTML, and what is typed into them as values. A control for a parameter derives from that parameter."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import param

from ...files.tables.quantities import Quantities, has_digit, without_currency
from ...model.errors import ProjectError, brief, located
from ...model.project import Project
from ...model.values import number, rounded
from .markup import Html, tag

_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")

ASSUMED = tag("span.assumed", "assumed", title="You did not give this, so it was filled in.")


class Track(NamedTuple):
    """How far a slider reaches, and by what steps it moves; or the only `stops` at which it rests."""

    start: float
    end: float
    step: float
    stops: Sequence[float] = ()


def track(start: float, end: float, step: float | None = None) -> Track:
    """By default with a round step that gives it 100 to 250 positions."""
    if end <= start:
        end = start + (step or abs(start) or 1)
    if step is None:
        power = 10.0 ** math.floor(math.log10((end - start) / 100))
        step = max(digit * power for digit in (1, 2, 5) if digit * power <= (end - start) / 99.99)
        start = math.floor(start / step + 1e-9) * step
        end = math.ceil(end / step - 1e-9) * step
    return Track(float(f"{start:.12g}"), float(f"{end:.12g}"), step)


def track_of(parameter: param.Parameter) -> Track:
    start, end = parameter.softbounds
    return track(start, end, parameter.step)


def button(label: object, key: str, arg: object = None, style: str = "", **attributes: object) -> Html:
    """`style` is "main" for the obvious next step, or "link" for one within a sentence."""
    return tag(f"button.{style}" if style else "button", label, data_key=key, data_arg=arg, **attributes)


def link(label: object, key: str, arg: object = None) -> Html:
    return button(label, key, arg, "link")


def field(label: object, control: Html, style: str = "") -> Html:
    return tag(f"label.field.{style}" if style else "label.field", tag("span", label), control)


def text_box(label: str, key: str, value: str = "", arg: object = None, **attributes: object) -> Html:
    details = {"type": "text", "spellcheck": "false", "autocomplete": "off"} | attributes
    return tag("input", value=value, aria_label=label, data_key=key, data_arg=arg, **details)


def date_box(label: str, key: str, day: object) -> Html:
    return tag("input", type="date", value=day or "", aria_label=label, data_key=key, data_arg="date")


def upload(label: str, key: str, most_bytes: int, style: str = "") -> Html:
    chooser = tag("input", type="file", aria_label=label, data_key=key, data_most=most_bytes)
    return tag(f"label.upload.{style}" if style else "label.upload", label, chooser)


def options(choices: Mapping[str, Any], chosen: object) -> list[Html]:
    """From each label to its value. A value that is itself such a mapping makes a group."""
    found = []
    for label, value in choices.items():
        if isinstance(value, Mapping):
            found.append(tag("optgroup", *options(value, chosen), label=label))
        else:
            found.append(tag("option", label, value=str(value), selected=value == chosen))
    return found


def pages(count: int, size: int) -> dict[str, int]:
    """Choices for a menu, from "1 to 50" and so on to the index of the page's first row. There is always one."""
    return {f"{first + 1} to {min(first + size, count)}": first for first in range(0, count or 1, size)}


def select(label: str, key: str, choices: Mapping[str, Any], chosen: object, arg: object = None, **more: Any) -> Html:
    menu = tag("select", *options(choices, chosen), aria_label=label, data_key=key, data_arg=arg, **more)
    return field(label, menu)


def slider(
    label: str,
    key: str,
    values: Sequence[float],
    reach: Track,
    *,
    arg: object = None,
    after: Sequence[object] = (),
    box: Html | None = None,
    hint: str | None = None,
) -> Html:
    """One thumb or two, each with a box for typing. A typed value may lie beyond the track, which then stretches."""
    values = [float(value) for value in values]
    ends = {"min": min(reach.start, *values), "max": max(reach.end, *values), "step": "any", "data_step": reach.step}
    stops = " ".join(f"{stop:g}" for stop in reach.stops) or None
    is_pair = len(values) == 2
    thumbs = []
    boxes = []
    for side, value in zip(("lower", "upper") if is_pair else (arg,), values):
        name = f"{label}, {side}" if is_pair else label
        own = {"aria_label": name, "data_key": key, "data_arg": side, "data_stops": stops}
        thumbs.append(tag("input", type="range", **ends, value=value, **own))
        boxes.append(text_box(name, key, f"{value:.12g}", side, inputmode="decimal", role="spinbutton"))
    head = tag("div.head", tag("span", label, " ", *after, title=hint), *([box] if box else boxes))
    return tag("div.slider", head, tag("div.track.paired" if is_pair else "div.track", *thumbs), data_arg=f"{key}{arg}")


def control(owner: param.Parameterized, name: str, key: str, arg: str | None = None, **more: Any) -> Html:
    """The control for one of an object's parameters, by its type, label, soft bounds and doc."""
    parameter = owner.param[name]
    value = getattr(owner, name)
    if isinstance(parameter, param.Boolean):
        return tag("label.tick", tag("input", type="checkbox", checked=value, data_key=key), " ", parameter.label)
    if isinstance(parameter, param.Selector):
        return select(parameter.label, key, parameter.get_range(), value, arg, title=parameter.doc)
    if isinstance(parameter, param.String):
        return field(parameter.label, text_box(parameter.label, key, value, arg))
    reach = track_of(parameter)
    values = list(value) if isinstance(value, tuple) else [reach.end if value is None else value]
    return slider(parameter.label, key, values, reach, hint=parameter.doc, **more)


def read(owner: param.Parameterized | type[param.Parameterized], name: str, typed: object) -> Any:
    """What came from a parameter's control, as a value of that parameter."""
    with located(place=owner.param[name].label):
        return value_of(owner.param[name], typed)


def value_of(parameter: param.Parameter, typed: object) -> Any:
    if isinstance(parameter, param.Boolean):
        return chosen([True, False], str(typed).capitalize())
    if isinstance(parameter, param.String):
        return str(typed)
    if isinstance(parameter, param.Selector):
        return chosen(parameter.objects, str(typed))
    value = typed_number(str(typed))
    low, high = parameter.bounds
    if value < low or (high is not None and value > high):
        raise ProjectError(f"it must be at least {low}." if high is None else f"it must be from {low} to {high:,}.")
    return round(value) if isinstance(parameter, param.Integer) else value


def typed_number(text: str) -> float:
    """A number from zero up, with either decimal mark. One that could be read in two ways is refused."""
    digits = "".join(without_currency(text).split())
    if digits.endswith("%"):
        return rounded(typed_number(digits.rstrip("%")) / 100, 15)
    if _AMBIGUOUS.fullmatch(digits):
        raise ProjectError(f"{digits} could be {digits.replace(',', '')} or {digits.replace(',', '.')}. Type either.")
    digits = digits.replace(",", "" if _GROUPED.fullmatch(digits) else ".")
    try:
        value = float(digits)
    except ValueError:
        raise ProjectError(f"{brief(text)} is not a number.") from None
    return number(value)


def typed_time(text: str, project: Project) -> float:
    """A number in the project's unit, or a time with a unit of its own, as a file may give it."""
    if not (has_digit(text) and re.search(r"[^\W\de]|/", text)):
        return typed_number(text)
    return Quantities.in_unit(project.time_unit, project.calendar).time(text.strip())


def chosen(values: Sequence[Any], text: str) -> Any:
    for value in values:
        if str(value) == text:
            return value
    raise ProjectError(f"{brief(text)} is not on offer.")
