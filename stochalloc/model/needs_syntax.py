"""Amounts of shared resources as people write them in one cell: `Crane, Fitter[2]`."""

import re
from collections.abc import Mapping
from fractions import Fraction

from .errors import ProjectError, brief
from .needs import amounts_by_name
from .values import written

_AMOUNT = r"\d{1,12}(?:[.,]\d{1,20}|/\d{1,9})?(?:e[-+]?\d{1,2})? ?%?"
_ITEM = re.compile(r"""(?:"(?:[^"]|"")*+"|\[[^\]]*+\]|\([^)]*+\)|[^,;\n])++""")
_FORMS = [
    re.compile(form.replace("AMOUNT", f"(?P<amount>{_AMOUNT})").replace("NAME", "(?P<name>.+?)"))
    for form in (
        r"NAME ?\[ ?AMOUNT ?\]",
        r"NAME ?\( ?AMOUNT ?\)",
        r"NAME(?: ?[:=×*]| x) ?AMOUNT",
        r"AMOUNT(?: ?[x×*])? NAME",
    )
]
_LONGEST = 20_000  # characters


def needs_in(cell: str) -> Mapping[str, float]:
    """A name alone is one unit, and 200% is two. `Fitter (2)`, `Fitter: 2`, `Fitter x2` and `2 Fitter` are read too."""
    if len(cell) > _LONGEST:
        raise ProjectError(f"a list of resources may have at most {_LONGEST:,} characters.")
    found: dict[str, float] = {}
    for item in filter(None, (item.strip() for item in _ITEM.findall(cell))):
        if item.strip("-–— "):
            name, amount = _need(item)
            found[name] = found.get(name, 0) + amount
    return amounts_by_name(found)


def needs_text(needs: Mapping[str, float]) -> str:
    return ", ".join(quoted(name) + ("" if amount == 1 else f"[{written(amount)}]") for name, amount in needs.items())


def quoted(name: str) -> str:
    """In quotes, if it would not be read back as it is."""
    is_plain = re.fullmatch(r"[^\W\d]([\w .'&/-]*\w)?", name) and not any(form.fullmatch(name) for form in _FORMS)
    return name if is_plain else '"' + name.replace('"', '""') + '"'


def _need(item: str) -> tuple[str, float]:
    match = next(filter(None, (form.fullmatch(item) for form in _FORMS)), None)
    name = match["name"].strip() if match else item
    if len(name) > 1 and name[0] == name[-1] == '"':
        name = name[1:-1].replace('""', '"')
    elif "[" in name or re.fullmatch(_AMOUNT, name):
        raise ProjectError(f"{brief(item)} is not a resource with an amount. Write it as in Crane, Fitter[2].")
    return name, _value(match["amount"]) if match else 1.0


def _value(text: str) -> float:
    try:
        return float(Fraction(text.rstrip("% ").replace(",", ".")) / (100 if "%" in text else 1))
    except (ValueError, ZeroDivisionError):
        raise ProjectError(f"{brief(text)} is not an amount.") from None
