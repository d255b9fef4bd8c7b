"""What each view is, how to read it, its formula, its source, and something to try."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from latex2mathml.converter import convert

from ..html import forms
from ..html.glossary import with_terms
from ..html.markup import Html, tag

_EXPLANATIONS: dict[str, Any] = tomllib.loads((files(__package__) / "explanations.toml").read_text(encoding="utf-8"))


def explanation_of(title: str, kind: str) -> dict[str, Any] | None:
    """A view that differs by kind of project has an entry for each, as in "Overview (levels)"."""
    return _EXPLANATIONS.get(f"{title} ({kind})") or _EXPLANATIONS.get(title)


def panel(title: str, entry: dict[str, Any]) -> Html:
    words = [tag("p", with_terms(entry["what"])), tag("h4", "How to read it"), tag("p", with_terms(entry["how"]))]
    tries = [
        tag("p", forms.link(attempt["do"], "lesson.try", number), " ", with_terms(attempt["see"]))
        for number, attempt in enumerate(entry["try"])
    ]
    formulas = [_typeset(formula) for formula in entry["formulas"]]
    more = [*formulas, tag("p.note", entry["source"]), tag("h4", "Try this"), *tries]
    close = forms.button("Close", "lesson.explain", style="link.close")
    return tag(
        "div.panel", tag("h2", f"About {title}"), close, tag("div.columns", tag("div", *words), tag("div", *more))
    )


@cache
def _typeset(latex: str) -> Html:
    """As MathML, which browsers set by themselves, offline. The formulas are ours, never a user's."""
    return Html(convert(latex, display="block"))
