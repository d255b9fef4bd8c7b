"""From bytes to text. A legacy code page is not marked in a file, so the one chosen is always reported."""

import codecs
import re
from collections.abc import Callable

from ..model.errors import FileError, brief, question
from .code_pages import likelihoods

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WORD_OF_A_HEADER = 12.0  # the log-likelihood that a reading gains for each known header that it reveals
_CLOSE = 2.5  # readings whose log-likelihoods are this near are both plausible
_FOREIGN_WORD = re.compile(r"\w{0,15}[^\0-\x7f]\w{0,15}")


def decode(
    content: bytes, encoding: str | None = None, merit: Callable[[str], int] | None = None
) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be judged.

    `merit` counts the known words that a reading reveals. With it, a toss-up between two scripts is an error.
    """
    encoding = encoding or _marked(content) or _unmarked_utf16(content)
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), []
    except (LookupError, TypeError):
        raise FileError(f"{brief(encoding)} is not a known text encoding.") from None
    except ValueError:
        if encoding:
            raise FileError(f"the text is not valid {encoding}.") from None
    lenient = content.decode("utf-8", errors="replace")
    damaged = lenient.count("\ufffd")
    if 3 * damaged < len(re.findall(r"[\xc0-\u024f\u0400-\u045f]", lenient[:20_000])):
        return lenient, [f"The file is UTF-8 but for {damaged} of its characters, which show as \ufffd."]
    return _judged(content, merit)


def _marked(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)


def _unmarked_utf16(content: bytes) -> str | None:
    """In any script, the digits, separators and line ends of UTF-16 have a zero byte, always on the same side."""
    start = content[:4000]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) < max(2, len(start) / 100, 2 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _judged(content: bytes, merit: Callable[[str], int] | None) -> tuple[str, list[str]]:
    scores = likelihoods(content)
    if merit:
        for encoding in scores:
            scores[encoding] += _WORD_OF_A_HEADER * merit(content[:3000].decode(encoding, errors="replace"))
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    text = content.decode(best)
    note = f"The file is not UTF-8, and is read as {best}, which gives {_sample(text)}."
    close = [other for other in others if scores[best] - scores[other] < _CLOSE and content.decode(other) != text]
    if not close:
        return text, [note]
    rival = content.decode(close[0])
    doubt = f"{_sample(text, rival)} in {best}, or {_sample(rival, text)} in {close[0]}"
    if merit and re.search(r"[\u0370-\u1fff\u3040-\ud7ff]", text):
        hint = f"Name its encoding: encoding={best!r} in Python, or --encoding {best}."
        raise question(f"the file is not UTF-8, and could say {doubt}.", "encoding", hint, [best, close[0]])
    return text, [f"{note} It could say {doubt}; the option encoding settles that."]


def _sample(text: str, other: str = "") -> str:
    """A word beyond ASCII, if possible one that the other reading lacks."""
    words = _FOREIGN_WORD.findall(text[:50_000]) or [text[:20]]
    return brief(next((word for word in words[:200] if word not in other), words[0]))
