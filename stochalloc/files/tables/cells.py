"""Values as the text of one cell, and back."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress

from ...model.errors import FileError, brief
from ...model.law_syntax import factor_law
from ...model.laws import Law
from ...model.links import Link
from ...model.plain import plain_value
from ...model.values import written
from .references import quoted

_STEP = " > "
_FLAGS = dict.fromkeys(["yes", "y", "true", "1", "x"], True) | dict.fromkeys(["no", "n", "false", "0", "-"], False)


def text_of(value: object) -> str:
    """A SciPy law that has no written form is shown, and refused at its cell if it is read back."""
    plain = plain_value(value)
    if plain is None or plain is False:
        return ""
    if plain is True:
        return "yes"
    return written(plain) if isinstance(plain, int | float) else str(plain)


def listed(links: Iterable[str | Link]) -> str:
    """Ids or links, with commas between them."""
    texts = []
    for item in links:
        link = Link(item) if isinstance(item, str) else item
        texts.append(quoted(link.id) + str(link).removeprefix(link.id))
    return ", ".join(texts)


def is_flag(cell: str) -> bool:
    return not cell or cell.lower() in _FLAGS


def flag(cell: str) -> bool:
    if cell.lower() not in _FLAGS:
        raise FileError(f"expected yes or no, not {brief(cell)}.")
    return _FLAGS[cell.lower()]


def path_text(outline: tuple[str, ...]) -> str:
    """ "House > Roof", or a JSON list if that would not read back the same."""
    text = _STEP.join(outline)
    return text if not outline or path_from(text) == outline else json.dumps(outline, ensure_ascii=False)


def path_from(cell: str) -> tuple[str, ...]:
    if cell.startswith('["'):
        with suppress(ValueError, RecursionError):
            return tuple(json.loads(cell))
    return tuple(part.strip() for part in cell.split(_STEP))


def range_from(cell: str) -> Law:
    """The law of an uncertainty. A bare percentage is so much either way."""
    return factor_law(f"±{cell}" if re.fullmatch(r"[\d.]+ ?%", cell) else cell)
