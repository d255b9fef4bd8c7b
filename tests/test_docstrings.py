"""`help()` is a manual for every public name. The examples themselves run as doctests."""

import inspect
import re

import pytest

import stochalloc as sa


def public(module):
    """Its functions and classes, and the methods that those define, by name."""
    found = {name: getattr(module, name) for name in module.__all__ if callable(getattr(module, name))}
    for name, owner in list(found.items()):
        for member, method in vars(owner).items():
            if inspect.isclass(owner) and inspect.isfunction(method) and not member.startswith("_"):
                found[f"{name}.{member}"] = method
    return found


def section(text, heading):
    match = re.search(rf"^{heading}\n-+\n(.*?)(?=^\w+\n---|\Z)", text, re.DOTALL | re.MULTILINE)
    return match[1] if match else ""


def faults(thing):
    text = inspect.getdoc(thing) or ""
    if text.startswith("For the package's own use"):
        return []
    found = [] if ">>>" in section(text, "Examples") else ["no example"]
    if len(section(text, "Returns").strip().splitlines()) == 1:
        found.append("Returns only repeats the annotation")
    described = re.findall(r"\w+", " ".join(re.findall(r"^\S[^:\n]*", section(text, "Parameters"), re.MULTILINE)))
    if described:
        found += [f"there is no {name}" for name in described if name not in inspect.signature(thing).parameters]
    return found


@pytest.mark.parametrize("module", [sa, sa.studies, sa.plots, sa.ui], ids=lambda module: module.__name__)
def test_every_public_name_has_an_example_and_no_empty_or_false_section(module):
    found = {name: faults(thing) for name, thing in public(module).items()}
    assert found and {name: own for name, own in found.items() if own} == {}


def test_a_poor_docstring_is_noticed():
    def double(amount) -> float:
        """Twice the amount.

        Parameters
        ----------
        size : float

        Returns
        -------
        float
        """

    assert faults(double) == ["no example", "Returns only repeats the annotation", "there is no size"]
