"""The one glossary, and the links to it from any text."""

import re
import tomllib
from importlib.resources import files

from . import forms
from .markup import Html, joined

GLOSSARY: dict[str, str] = tomllib.loads((files(__package__) / "glossary.toml").read_text(encoding="utf-8"))
TERM = re.compile(r"\[\[([^\]|]+)(?:\|([^\]]+))?\]\]")  # [[term]], or [[the words shown|term]]


def with_terms(text: str) -> Html:
    """The text, escaped, with each marked term as a link to its entry."""
    plain, *rest = TERM.split(text)
    parts = [plain]
    for shown, term, after in zip(rest[::3], rest[1::3], rest[2::3]):
        term = term or shown
        parts += [forms.button(shown, "lesson.term", term, "term") if term in GLOSSARY else shown, after]
    return joined(parts)
