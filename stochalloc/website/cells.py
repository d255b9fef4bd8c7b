"""Running a notebook's cells, with no kernel."""

import ast
import io
from contextlib import redirect_stdout
from typing import Any


def run(code: str, variables: dict[str, Any]) -> tuple[str, Any]:
    """What a cell prints, and the value of its last line. Only the course's own notebooks are ever run."""
    module = ast.parse(code)
    last = module.body[-1] if module.body else None
    with redirect_stdout(io.StringIO()) as printed:
        if isinstance(last, ast.Expr):
            module.body.pop()
        exec(compile(module, "<cell>", "exec"), variables)
        value = (
            eval(compile(ast.Expression(last.value), "<cell>", "eval"), variables)
            if isinstance(last, ast.Expr)
            else None
        )
    return printed.getvalue(), value
