"""Formulas in x, such as ``24 - 5*x``.

A formula may come from an uploaded file, so it is never run as code. Its syntax tree is checked against an allow-list
and rewritten as a tape of eight kinds of instruction, each of which refers to earlier ones by position.
"""

import ast
import math
import warnings
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, Literal, NamedTuple

import numpy as np

from . import limits
from .errors import FormulaError, brief

_CONSTANTS = {"pi": math.pi, "e": math.e}
_VERTICAL = 1e100  # the slope of a root at zero: finite, so that a flat part inside it stays flat
_ALLOWED = "numbers, x, + - * / ** and the functions sqrt, exp, log, abs, min and max"


class Instruction(NamedTuple):
    """One step of a tape. `a` and `b` are positions of operands; `value` is a constant or an exponent."""

    kind: Literal["constant", "x", "add", "multiply", "power", "exp", "log", "max"]
    a: int = 0
    b: int = 0
    value: float = 0.0


@dataclass(frozen=True)
class Formula:
    """A function of the resource x, parsed from text.

    >>> value, slope = Formula("x**2 + 2").evaluate(3.0)
    >>> float(value), float(slope)
    (11.0, 6.0)
    """

    text: str
    tape: tuple[Instruction, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tape", _Compiler(self.text).run())

    def __str__(self) -> str:
        return self.text

    def __call__(self, x: Any) -> Any:
        return self.evaluate(x)[0]

    def evaluate(self, x: Any) -> tuple[Any, Any]:
        """The value and the slope at `x`, a number or an array. Both are NaN where the formula is undefined."""
        rows: list[tuple[Any, Any]] = []
        with np.errstate(all="ignore"):
            for step in self.tape:
                rows.append(_apply(step, rows, x))
        value, slope = rows[-1]
        return value + 0 * x, slope + 0 * x


def constant(text: str) -> float:
    """The value of arithmetic on numbers alone, such as ``1/3``."""
    try:
        return float(text)
    except ValueError:
        tape = Formula(text).tape
    if any(step.kind == "x" for step in tape):
        raise FormulaError(f"expected a number, not {brief(text)}.")
    return tape[-1].value


def _apply(step: Instruction, rows: list[tuple[Any, Any]], x: Any) -> tuple[Any, Any]:
    if step.kind == "constant":
        return step.value, 0.0
    if step.kind == "x":
        return x, 1.0
    (a, da), (b, db) = rows[step.a], rows[step.b]
    match step.kind:
        case "add":
            return a + b, da + db
        case "multiply":
            return a * b, a * db + da * b
        case "power":
            steepness = np.minimum(np.power(a, step.value - 1), _VERTICAL)
            return np.power(a, step.value), step.value * steepness * da
        case "exp":
            return np.exp(a), np.exp(a) * da
        case "log":
            return np.log(a), np.divide(da, a)
    return np.maximum(a, b), np.where(a >= b, da, db)


class _Compiler:
    """Turns text into a tape, working out constant parts as it goes."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tape: list[Instruction] = []

    def run(self) -> tuple[Instruction, ...]:
        if len(self.text) > limits.FORMULA_LENGTH:
            raise self.refuse(f"it is longer than {limits.FORMULA_LENGTH} characters")
        try:
            with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
                tree = ast.parse(self.text.strip().replace("^", "**"), mode="eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise self.refuse("it is not well-formed arithmetic (write products with *, as in 5*x)") from None
        return tuple(self.tape[: self.visit(tree.body, 0) + 1])

    def refuse(self, reason: str) -> FormulaError:
        return FormulaError(f"the formula {brief(self.text)} is not allowed: {reason}.")

    def visit(self, node: ast.expr, depth: int) -> int:
        if depth > limits.FORMULA_DEPTH:
            raise self.refuse(f"it is nested more than {limits.FORMULA_DEPTH} deep")
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                return self.constant(value)
            case ast.Name(id="x"):
                return self.emit(Instruction("x"))
            case ast.Name(id=name) if name in _CONSTANTS:
                return self.constant(_CONSTANTS[name])
            case ast.UnaryOp(op=ast.UAdd()):
                return self.visit(node.operand, depth + 1)
            case ast.UnaryOp(op=ast.USub()):
                return self.negate(self.visit(node.operand, depth + 1))
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow()):
                return self.arithmetic(node.op, self.visit(node.left, depth + 1), self.visit(node.right, depth + 1))
            case ast.Call(func=ast.Name(id="sqrt" | "exp" | "log" | "abs" | "min" | "max" as name), keywords=[]):
                return self.call(name, [self.visit(argument, depth + 1) for argument in node.args])
        raise self.refuse(f"it may hold only {_ALLOWED}")

    def arithmetic(self, operator: ast.operator, a: int, b: int) -> int:
        left, right = self.tape[a], self.tape[b]
        match operator:
            case ast.Add():
                return self.binary("add", a, b)
            case ast.Sub():
                return self.binary("add", a, self.negate(b))
            case ast.Mult():
                return self.binary("multiply", a, b)
            case ast.Div() if left.kind == right.kind == "constant" and right.value:
                return self.constant(left.value / right.value)
            case ast.Div():
                return self.binary("multiply", a, self.unary("power", b, -1.0))
        if right.kind == "constant":
            return self.unary("power", a, right.value) if right.value else self.constant(1)
        return self.unary("exp", self.binary("multiply", b, self.unary("log", a)))

    def call(self, name: str, arguments: list[int]) -> int:
        if name in ("min", "max") and len(arguments) >= 2:
            flip = self.negate if name == "min" else int
            return flip(reduce(lambda a, b: self.binary("max", a, b), map(flip, arguments)))
        if name in ("min", "max") or len(arguments) != 1:
            raise self.refuse(f"{name} has the wrong number of arguments")
        (a,) = arguments
        if name == "abs":
            return self.binary("max", a, self.negate(a))
        return self.unary("power", a, 0.5) if name == "sqrt" else self.unary(name, a)

    def negate(self, a: int) -> int:
        return self.binary("multiply", a, self.constant(-1))

    def unary(self, kind: Any, a: int, value: float = 0.0) -> int:
        return self.fold(Instruction(kind, a, a, value))

    def binary(self, kind: Any, a: int, b: int) -> int:
        return self.fold(Instruction(kind, a, b))

    def fold(self, step: Instruction) -> int:
        operands = self.tape[step.a], self.tape[step.b]
        if any(operand.kind != "constant" for operand in operands):
            return self.emit(step)
        with np.errstate(all="ignore"):
            value, _ = _apply(step._replace(a=0, b=1), [(operand.value, 0.0) for operand in operands], 0.0)
        return self.constant(value)

    def constant(self, value: float) -> int:
        if not abs(value) <= limits.MAGNITUDE:
            raise self.refuse(f"a part of it is undefined or too large (the limit is {limits.MAGNITUDE:g})")
        return self.emit(Instruction("constant", value=float(value)))

    def emit(self, step: Instruction) -> int:
        self.tape.append(step)
        return len(self.tape) - 1
