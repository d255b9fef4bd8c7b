"""The errors that stochalloc raises. Each message says what is wrong and where."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches


class StochallocError(ValueError):
    """Base of every error here. `activity` (an id), `field` and `row` (of a table) locate the cause, where they can.

    Where some other settings would work, `remedy` holds them, as arguments of `Project.replace`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> try:
    ...     sa.Activity("dig", work=-1)
    ... except sa.StochallocError as error:
    ...     print(error.activity, error.field)
    dig work
    """

    activity: str | None = None
    field: str | None = None
    row: int | None = None
    remedy: Mapping[str, object] | None = None


class ProjectError(StochallocError):
    """A project, or a value given with it, is not valid.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.Project([])
    Traceback (most recent call last):
    stochalloc.model.errors.ProjectError: A project needs at least one activity.
    """


class CycleError(ProjectError):
    """The activities wait for each other in a loop.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.Project([sa.Activity("a", ["b"], work=1), sa.Activity("b", ["a"], work=1)])
    Traceback (most recent call last):
    stochalloc.model.errors.CycleError: ...cycle...
    """


class FormulaError(ProjectError):
    """A formula or a duration law is not allowed, or has no usable value.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.law("uniform(4, 1)")
    Traceback (most recent call last):
    stochalloc.model.errors.FormulaError: uniform(4, 1) needs low <= high.
    """


class InfeasibleError(ProjectError):
    """No allocation satisfies the bounds and the total resource.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.Activity("a", work=1, lower=2, upper=1)
    Traceback (most recent call last):
    stochalloc.model.errors.InfeasibleError: Activity 'a', lower: the bounds are crossed...
    """


class FileError(StochallocError):
    """A file cannot be read or written, or can be read in more than one way.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.loads("", "plan.csv")
    Traceback (most recent call last):
    stochalloc.model.errors.FileError: plan.csv: the file is empty...
    """


class Question(FileError):
    """A file can be read in several ways, and the `option` of `load` says which.

    The message ends in a `hint` on giving that option in Python or on the command line. `choices` has its values.
    """

    option = ""
    hint = ""
    choices: Sequence[str] = ()


def question(problem: str, option: str, hint: str, choices: Sequence[str] = ()) -> Question:
    error = Question(f"{problem} {hint}")
    error.option = option
    error.hint = hint
    error.choices = choices
    return error


def without_hint(error: Exception) -> str:
    """The message, for someone who has neither Python nor a command line."""
    return str(error).replace(f" {error.hint}", "") if isinstance(error, Question) else str(error)


class MethodError(StochallocError):
    """A method or an engine does not apply to this project.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.solve(sa.example("levels_series"), "fibonacci")
    Traceback (most recent call last):
    stochalloc.model.errors.MethodError: ...fibonacci...
    """


class TooLargeError(StochallocError):
    """The work asked for is beyond a limit.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.loads("," * 21_000_000, "plan.csv")
    Traceback (most recent call last):
    stochalloc.model.errors.TooLargeError: plan.csv: the file is larger than the limit of 20 MB.
    """


class located:
    """A `with` block that puts a place in front of any error raised inside. `place` replaces the default wording.

    It is entered for every cell of a table, and a class costs a third of what a generator does.
    """

    def __init__(self, activity: str | None = None, field: str | None = None, *, place: str | None = None) -> None:
        self._activity = activity
        self._field = field
        self._place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None or not isinstance(error, StochallocError):
            return
        error.activity = error.activity or self._activity
        error.field = error.field or self._field
        usual = ", ".join(filter(None, [self._activity and f"Activity {brief(self._activity)}", self._field]))
        error.args = (f"{self._place or usual}: {error}",)


def brief(value: object) -> str:
    """A user's value, quoted and cut to a length that fits in a message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    text = repr(value).partition("\n")[0]
    closing_quote = text[0] if text.startswith(("'", '"')) else ""
    return text if len(text) <= 60 else text[:57] + "..." + closing_quote


def suggestion(word: object, known: Iterable[str]) -> str:
    """A sentence offering the nearest known word, or nothing."""
    matches = get_close_matches(str(word)[:100], list(known), n=1)
    return f" Did you mean {matches[0]!r}?" if matches else ""
