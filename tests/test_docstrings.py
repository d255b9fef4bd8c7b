"""`help()` is a manual for every public name. The examples themselves run as doctests."""

import inspect
import re

import pytest

import stochalloc as sa

# The library makes these, and nobody else calls them.
RESULTS = {
    *("CompletionTime", "DecisionPath", "Law", "ParetoFront", "Picture"),
    *("Plan", "Schedule", "StateGraph", "TimeCostCurve"),
}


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


def missing(name, thing):
    text = inspect.getdoc(thing) or ""
    if text.startswith("For the package's own use"):
        return []
    lacks = [] if ">>>" in section(text, "Examples") else ["Examples"]
    if name in RESULTS or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return lacks
    signature = inspect.signature(thing)
    described = re.findall(r"\w+", " ".join(re.findall(r"^\S[^:\n]*", section(text, "Parameters"), re.MULTILINE)))
    lacks += [parameter for parameter in signature.parameters if parameter not in ("self", *described)]
    if not inspect.isclass(thing) and signature.return_annotation is not None and not section(text, "Returns"):
        lacks.append("Returns")
    return lacks


@pytest.mark.parametrize("module", [sa, sa.studies, sa.plots, sa.ui], ids=lambda module: module.__name__)
def test_every_public_name_has_parameters_returns_and_an_example(module):
    found = {name: missing(name, thing) for name, thing in public(module).items()}
    assert found and {name: lacks for name, lacks in found.items() if lacks} == {}


def test_a_bare_docstring_is_noticed():
    def double(amount) -> float:
        """Twice the amount."""

    assert missing("double", double) == ["Examples", "amount", "Returns"]
