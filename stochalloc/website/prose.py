"""Markdown as HTML. Formulas become MathML, which browsers set by themselves."""

import re
from html import escape
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin


def prose(markdown: str) -> str:
    """A link to a notebook leads to its page."""
    reader = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, double_inline=True, renderer=_formula)
    return re.sub(r'(href="\w+)\.ipynb"', r'\1.html"', reader.render(markdown))


def code(source: str) -> str:
    return f"<pre><code>{escape(source)}</code></pre>"


def _formula(latex: str, options: dict[str, Any]) -> str:
    return str(convert(latex, display="block" if options["display_mode"] else "inline"))
