"""A view as the query of an address, and back. It can name a bundled example, but never a file or anyone's data."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlencode

import panel as pn

from ..model.law_syntax import factor_law, written_factor
from ..model.values import number
from .settings import Baseline, Settings

OWN = "own"  # stands in place of an example's name


def asked_for() -> dict[str, str]:
    """The fields of the address by which this visitor came."""
    return {name: values[0].decode(errors="replace") for name, values in pn.state.session_args.items() if values}


def query(fields: Mapping[str, Any]) -> str:
    return urlencode({name: _written(value) for name, value in fields.items()}, safe=",()")


def fields_of(query: str) -> dict[str, str]:
    return dict(parse_qsl(query))


def settings_in(fields: Mapping[str, str], baseline: Baseline) -> dict[str, Any]:
    """Anything that is not a value of its setting is left out."""
    values = {}
    for name in baseline.values.keys() & fields.keys():
        with suppress(ValueError):
            value = _read(name, fields[name], baseline)
            Settings(**{name: value})  # which checks the bounds
            values[name] = value
    return values


def _written(value: Any) -> str:
    parts = value if isinstance(value, tuple) else [value]
    return ",".join(str(part).removesuffix(".0") for part in parts)


def _read(name: str, text: str, baseline: Baseline) -> Any:
    if name == "objective" and text not in baseline.project.model.objectives:
        raise ValueError(text)
    if name in ("objective", "lateness"):
        return text
    if name == "uncertainty":
        return written_factor(factor_law(text))
    if name == "bounds":
        low, high = (number(float(part)) for part in text.split(","))
        return low, high
    if text == "None" and name in ("total_resource", "budget"):
        return None
    return number(float(text))
