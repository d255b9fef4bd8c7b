"""What activities are called in pictures. Each has one short label, which no other has, and a full name."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate

from ...model.caching import forgettable
from ...model.project import Project

_MOST = 18  # characters in a label
_FILLERS = {"a", "an", "and", "at", "by", "for", "from", "in", "of", "on", "or", "the", "to", "with", "&", "-", "–"}


def short(text: str, most: int = 14) -> str:
    """A user's text on one line, cut to fit, and between words if that loses little."""
    text = " ".join(text.split())
    if len(text) <= most:
        return text
    whole_words = text[:most].rpartition(" ")[0]
    return (whole_words if len(whole_words) >= 0.7 * most else text[: most - 1]) + "…"


def listed(labels: Sequence[str], between: str, most: int) -> str:
    """As many whole labels as fit, and always the first."""
    lengths = accumulate(len(label) + len(between) for label in labels)
    fitting = max(sum(length - len(between) <= most for length in lengths), 1)
    return between.join([*labels[:fitting], *["…"] * (fitting < len(labels))])


def short_labels(project: Project) -> tuple[str, ...]:
    """Each id or, if that is long, the words that tell it from the others."""
    return labels_for(project.ids)


def label_of(project: Project, name: str) -> str:
    """The short label of the activity with this id."""
    return short_labels(project)[project.model.position[name]]


def full_names(project: Project) -> list[str]:
    """Each activity's id, with its name if it has one."""
    return [_full(activity.id, activity.name) for activity in project.activities]


def titles(project: Project, most: int = 24) -> list[str]:
    """The full name where it fits, and otherwise the label with as much of the name as fits. No two are alike."""
    labels = short_labels(project)
    return _numbered([title(a.id, a.name, label, most) for a, label in zip(project.activities, labels)])


def title(id: str, name: str, label: str, most: int) -> str:
    """One activity's entry in `titles`."""
    full = _full(id, name)
    room = most - len(label) - 1
    if len(full) <= most:
        return full
    if label == id and name not in ("", id) and room >= 5:
        return f"{label} {short(name, room)}"
    return label


@forgettable
@lru_cache(maxsize=32)
def labels_for(ids: tuple[str, ...]) -> tuple[str, ...]:
    """The short labels, given all the ids of a project."""
    names = [" ".join(name.split()) for name in ids]
    if max(map(len, names)) <= _MOST:
        return tuple(_numbered(names))
    words = [_telling_words(name) for name in names]
    order = sorted(range(len(ids)), key=words.__getitem__)
    for rank, index in enumerate(order):
        if len(names[index]) > _MOST:
            neighbours = [words[other] for other in order[max(rank - 1, 0) : rank + 2] if other != index]
            names[index] = _abridged(words[index], neighbours)
    return tuple(_numbered(names))


def labels_by_id(ids: Iterable[str]) -> dict[str, str]:
    """The same by id, for the table of a study, which has the ids but not the project."""
    ids = tuple(ids)
    return dict(zip(ids, labels_for(ids))) if ids else {}


def _full(id: str, name: str) -> str:
    return " ".join((id if name == id else f"{id} {name}").split())


def _telling_words(name: str) -> list[str]:
    words = name.split()
    return [word for word in words if word not in _FILLERS] or words


def _abridged(words: list[str], neighbours: list[list[str]]) -> str:
    """The first word, and then those from where the name parts from its neighbours in the alphabet."""
    shared = max((_shared(words, other) for other in neighbours), default=0)
    first, *rest = words[:1] + words[max(min(shared, len(words) - 1), 1) :]
    if shared and rest:
        telling = _ends(rest.pop(0), _MOST - 5)
        first = f"{short(first, _MOST - len(telling) - 1)} {telling}"
    label = _ends(first, _MOST)
    for word in rest:
        if len(label) + 1 + len(word) > _MOST or (" " in label and len(label) >= _MOST // 2):
            break
        label += f" {word}"
    return label


def _shared(words: list[str], others: list[str]) -> int:
    """How many words two names begin with in common."""
    differing = (count for count, (word, other) in enumerate(zip(words, others)) if word != other)
    return next(differing, min(len(words), len(others)))


def _ends(word: str, most: int) -> str:
    """Codes tend to differ at their ends, so a long word loses its middle."""
    return word if len(word) <= most else f"{word[: most - most // 2 - 1]}…{word[-(most // 2) :]}"


def _numbered(names: list[str]) -> list[str]:
    """Names that still clash get the activity's position."""
    counts = Counter(names)
    while len(counts) < len(names):
        names = [f"{name} #{place}" if counts[name] > 1 else name for place, name in enumerate(names, 1)]
        counts = Counter(names)
    return names
