"""Settings as the query of an address, and back. An address can name an example, but never a file or anyone's data."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ...model.calendar import date
from ...model.errors import ProjectError, brief
from ...model.law_syntax import factor_law, written_factor
from ...model.needs_syntax import needs_in, needs_text
from ...model.objectives import objectives_for
from ...model.settings import DATES, SETTINGS
from ...model.values import number
from .baseline import Baseline
from .settings import LIMITS, control_names, is_allowed

OWN = "own"  # stands in place of an example's name


def query(fields: Mapping[str, Any]) -> str:
    return urlencode({name: _written(value) for name, value in fields.items()}, safe=",()")


def fields_of(query: str) -> dict[str, str]:
    return dict(parse_qsl(query.removeprefix("?")))


def settings_in(fields: Mapping[str, str], baseline: Baseline) -> tuple[dict[str, Any], list[str]]:
    """The settings among the fields, and a sentence for each that is left out since it is not a value of one."""
    values = {}
    complaints = []
    for name in (name for name in control_names() if name in fields):
        try:
            values[name] = _read(name, fields[name], baseline)
        except ValueError:
            complaints.append(f"{brief(fields[name])} is not a possible {name.replace('_', ' ')} for this project.")
    return values, complaints


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return needs_text(value) or "-"
    parts = value if isinstance(value, tuple) else [value]
    return ",".join(str(part).removesuffix(".0") if isinstance(part, float) else str(part) for part in parts)


def _read(name: str, text: str, baseline: Baseline) -> Any:
    project = baseline.project
    if name in DATES and text.count("-") == 2:
        return project.replace(**{name: date(text)}).days[name]
    value = _value(name, text)
    is_offered = name in baseline.values and (name != "objective" or value in objectives_for(type(project.model)))
    if not (is_offered and is_allowed(name, value)):
        raise ProjectError(text)
    return value


def _value(name: str, text: str) -> Any:
    if name in SETTINGS and SETTINGS[name].menu:
        return text
    if name == "uncertainty":
        return written_factor(factor_law(text))
    if name == "capacities":
        return needs_in(text)
    if name == "bounds":
        low, high = (number(float(part)) for part in text.split(","))
        return low, high
    if text == "None" and name in (*LIMITS, "status_date"):
        return None
    return number(float(text))
