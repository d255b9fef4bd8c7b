import numpy as np
import pytest

import stochalloc as sa
from stochalloc.model.formula import Formula
from stochalloc.model.shape import shape

X = np.linspace(0.55, 3.9, 23)
KNOWN = {
    "24 - 5*x": 24 - 5 * X,
    "x^2 + 2": X**2 + 2,
    "10/x**0.7 + 1/3": 10 / X**0.7 + 1 / 3,
    "2**x * exp(-x/2)": 2**X * np.exp(-X / 2),
    "-log(x) + sqrt(x) * pi": -np.log(X) + np.sqrt(X) * np.pi,
    "max(1, 3 - x, x/2) + min(x, 2) + abs(x - 1)": np.max([0 * X + 1, 3 - X, X / 2], 0) + np.minimum(X, 2) + abs(X - 1),
    "7": 7 + 0 * X,
}


@pytest.mark.parametrize("text", KNOWN)
def test_values_and_slopes(text):
    formula = Formula(text)
    value, slope = formula.evaluate(X)
    assert value == pytest.approx(KNOWN[text])
    assert slope == pytest.approx((formula(X + 1e-6) - formula(X - 1e-6)) / 2e-6, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        *("__import__('os')", "x.real", "[x]", "x if x else 1", "y", "'a'", "x < 1", "True", "1j", "x % 2", "x; 1"),
        *("", "5x", "sqrt()", "max(x)", "exp(x=1)", "9**9**9", "1/0", "log(-1)", "1e999", "\0"),
        *("-" * 60 + "x", "(" * 240 + "x" + ")" * 240, "x+" * 300 + "1", "9" * 400),
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(sa.FormulaError, match="not allowed"):
        Formula(text)


def test_nesting_does_not_multiply_the_work():
    assert len(Formula("abs(" * 45 + "x" + ")" * 45).tape) < 200


@pytest.mark.parametrize(
    ("text", "convex"),
    [
        *[(text, True) for text in ("10/x", "x**2", "exp(-x)", "max(1, 3-x)", "5 - log(x)", "(x-2)**2", "1/(x+1)")],
        *[(text, False) for text in ("sqrt(x)", "min(2, x)", "9 - x**2", "x + exp(-1e8*(x-2.001)**2)")],
    ],
)
def test_convexity_is_proven_not_sampled(text, convex):
    assert shape(Formula(text), 1, 3).convex == convex


@pytest.mark.parametrize("text", ["1/(x-2.00037)**2", "1 - 2*exp(-1e9*(x-2.00037)**2)", "sqrt(2.5-x)", "exp(50*x)"])
def test_narrow_poles_and_dips_are_found(text):
    with pytest.raises(sa.FormulaError, match="'a', mean_duration"):
        sa.Activity("a", mean_duration=text)


def test_random_formulas_have_the_shape_claimed():
    rng = np.random.default_rng(0)

    def expression(depth):
        if depth == 0:
            return rng.choice(["x", "x", "2", "0.5", "-1"])
        form = rng.choice(
            ["({}+{})", "({}-{})", "({}*{})", "({}/{})", "max({},{})", "min({},{})", "exp({})", "({})**2"]
        )
        return form.format(expression(depth - 1), expression(rng.integers(depth)))

    grid, convex = np.linspace(1, 3, 400), 0
    for _ in range(400):
        try:
            found = shape(formula := Formula(expression(3)), 1, 3)
        except sa.FormulaError:
            continue
        values = formula(grid)
        noise = 1e-9 * (1 + abs(values).max())
        convex += found.convex
        assert not found.convex or np.diff(values, 2).min() > -noise, formula
        assert not found.rising or np.diff(values).min() > -noise, formula
        assert not found.falling or np.diff(values).max() < noise, formula
    assert convex > 100


def test_any_text_gives_an_activity_or_a_named_error():
    rng = np.random.default_rng(1)
    pieces = [*"x()+-*/,.:0129 e", "**", "max", "log", "uniform", "discrete", "erlang", "nan", "inf", "é", "\n"]
    accepted = 0
    for _ in range(3000):
        text = "".join(rng.choice(pieces, rng.integers(1, 8)))
        for field in ("mean_duration", "work"):
            try:
                project = sa.Project([sa.Activity("a", **{field: text})])
            except sa.StochallocError:
                continue
            accepted += 1
            assert 0 <= project.critical_path_length() < np.inf
    assert accepted > 100


def test_the_root_of_a_flat_stretch_is_flat():
    assert Formula("x + sqrt(max(0, x - 2))").evaluate(np.array([1.0, 3.0]))[1].tolist() == [1, 1.5]
