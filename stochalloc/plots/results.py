"""Getting at what a picture needs, from whichever result it is given."""

from ..model.errors import MethodError, brief
from ..solvers.plan import Plan
from ..timing.completion import CompletionTime

Result = Plan | CompletionTime


def ending(result: Result) -> CompletionTime:
    """The completion time of a plan, or the completion time itself."""
    time = result.completion_time if isinstance(result, Plan) else result
    if not isinstance(time, CompletionTime):
        got = "an adaptive plan has no fixed allocation" if isinstance(result, Plan) else f"this is {brief(result)}"
        raise MethodError(f"This picture needs a plan or a completion time, but {got}.")
    return time


def basis(engine: str) -> str:
    """What a title adds when its picture is not exact."""
    return " (simulated)" if engine == "simulation" else ""
