"""From bytes to text. A legacy code page is not marked in a file, so the one chosen is always reported."""

import codecs
import re
from collections.abc import Callable

from ..model.errors import FileError, brief

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LATIN = ("cp1252", "cp1250", "cp850", "mac_roman")
_OTHERS = ("cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253", "cp1254", "cp1255", "cp1256", "cp866", "koi8_r")
# Signs that a Western code page is the wrong one: a run of accents, or a symbol or a capital in the middle of a word.
_GARBLED = re.compile(r"[^\0-\x7f]{4}|[A-Za-z][^\0-\x7f\w’–—\xa0]\w|[a-z][À-ÞŠŽŸ]|[A-Za-z][¹²³¼½¾ƒˆ]\w")


def decode(
    content: bytes, encoding: str | None = None, merit: Callable[[str], int] = lambda _: 0
) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be judged. `merit` scores a reading by the words that it reveals."""
    encoding = encoding or next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    start = content[:2000]
    if encoding is None and start.count(0) > len(start) / 5:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff"), []
    except LookupError:
        raise FileError(f"{brief(encoding)} is not a known text encoding.") from None
    except UnicodeError:
        if encoding:
            raise FileError(f"the text is not valid {encoding}.") from None
    lenient = content.decode("utf-8", errors="replace")
    if 3 * (damaged := lenient.count("\ufffd")) < len(re.findall(r"[\xc0-\xff]", lenient[:20_000])):
        return lenient, [f"The file is UTF-8 but for {damaged} of its characters, which show as \ufffd."]
    encoding = _judge(content, merit)
    text = content.decode(encoding)
    sample = re.search(r"\w{0,15}[^\0-\x7f]\w{0,15}", text)
    return text, [f"The file is not UTF-8, and is read as {encoding}, which gives {brief(sample and sample[0])}."]


def _judge(content: bytes, merit: Callable[[str], int]) -> str:
    readings = {}
    for encoding in (*_LATIN, *_OTHERS):
        try:
            readings[encoding] = content.decode(encoding)[:20_000]
        except UnicodeError:
            continue
    scores = {encoding: merit(text) for encoding, text in readings.items()}
    best = [encoding for encoding, score in scores.items() if score == max(scores.values())]
    if western := next((e for e in best if e in _LATIN and not _GARBLED.search(readings[e])), None):
        return western
    from charset_normalizer import from_bytes

    found = from_bytes(content[:200_000], cp_isolation=best).best()
    return next((e for e in best if found and codecs.lookup(e).name == codecs.lookup(found.encoding).name), best[0])
