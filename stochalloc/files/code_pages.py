"""Which legacy code page some bytes are in, judged by how much each reading looks like one language.

Every reading gets the logarithm of the chance that a language would produce its letters beyond ASCII.
"""

import math
import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple


class Language(NamedTuple):
    encodings: tuple[str, ...]
    letters: dict[str, float]  # roughly, the percentage of a text that each makes up
    is_latin: bool = True


def _shares(text: str) -> dict[str, float]:
    return {item[0]: float(item[1:]) for item in text.split()}


def _ranked(letters: str) -> dict[str, float]:
    """For a script of its own, the order of the letters from common to rare says enough."""
    return {letter: 11 * 0.89**rank for rank, letter in enumerate(letters)}


_WESTERN = ("cp1252", "cp850", "mac_roman")
_CENTRAL = ("cp1250", "iso8859_2", "cp852")
_LANGUAGES = {
    "German": Language(_WESTERN, _shares("ü1 ä.8 ö.5 ß.3 é.02")),
    "French": Language(_WESTERN, _shares("é2.5 è.4 à.4 ê.2 ç.2 â.2 ô.1 î.1 û.1 ù.05 œ.05 ë.02 ï.02")),
    "Spanish": Language(_WESTERN, _shares("ó1.2 í.7 á.5 é.4 ñ.3 ú.2 ü.02 à.05 ç.05 è.05 ò.05")),
    "Portuguese": Language(_WESTERN, _shares("ã1 ç1 á.5 é.4 ê.3 í.3 ó.3 õ.2 ú.2 â.1 ô.1 à.1")),
    "Italian": Language(_WESTERN, _shares("à.6 è.3 ù.1 ò.1 é.1 ì.05")),
    "Swedish": Language(_WESTERN, _shares("ä2 ö1.3 å1.3 é.02")),
    "Danish": Language(_WESTERN, _shares("å1 ø.9 æ.8 é.02")),
    "Icelandic": Language(("cp1252",), _shares("ð1 á.5 í.5 þ.4 ó.3 æ.3 ö.3 ú.2 é.2 ý.05")),
    "Czech": Language(_CENTRAL, _shares("í3 á2.2 ě1.5 ř1.3 é1.1 ý1 č1 ž1 š.9 ů.6 ú.2 ň.1 ť.05 ó.03 ď.03")),
    "Slovak": Language(_CENTRAL, _shares("á2 í1.2 č1 ý1 ž.9 ú.9 š.9 é.8 ť.6 ľ.4 ô.2 ň.2 ď.1 ó.1 ä.1 ĺ.01 ŕ.01")),
    "Polish": Language(_CENTRAL, _shares("ł2 ę1.1 ą1 ó.9 ż.9 ś.8 ć.5 ń.3 ź.1")),
    "Hungarian": Language(_CENTRAL, _shares("á3.5 é3.5 ó1 ö1 ő.9 í.6 ü.6 ú.3 ű.2")),
    "Croatian": Language(_CENTRAL, _shares("č1 š1 ž.6 ć.6 đ.3")),
    "Romanian": Language(("cp1250",), _shares("ă3 ş1.2 ţ1.1 î1 â.6")),
    "Turkish": Language(("cp1254",), _shares("ı5 ü1.9 ş1.8 ç1.2 ğ1.1 ö.8 i.5 â.05")),
    "Lithuanian": Language(("cp1257",), _shares("ė1.6 š1.3 ų1.2 ž.8 ą.6 į.6 č.4 ū.4 ę.2")),
    "Latvian": Language(("cp1257",), _shares("ā4 ē1.7 ī1.7 š1.2 ū.4 ņ.4 ļ.3 ž.2 ķ.1 č.1 ģ.1")),
    "Russian": Language(("cp1251", "cp866", "koi8_r"), _ranked("оаеинтрсвлкпмдуяыізбгьчйжхшюцщэфїєёъ"), False),
    "Greek": Language(("cp1253",), _ranked("αοιετσνηρπκυμλςίάόέγωήδύθχώφβξζψϊ"), False),
    "Hebrew": Language(("cp1255",), _ranked("יוהלרתמבאשנעםדקחפכסןצגטזךףץ"), False),
    "Arabic": Language(("cp1256",), _ranked("اليمونرتبةعدسفهكقأحجصشطىخإضزءثذئغظآؤپچگک"), False),
    "Thai": Language(("cp874",), _ranked("านรอกเง่มยลวั้ดทีสติะปบคหแพขจชใุไูืโ็์ำึผศถซณธญษฐภฟ"), False),
}


class Ideographs(NamedTuple):
    """A two-byte encoding, and the first bytes of its everyday characters."""

    first: range
    chance: float  # of any one of those


_TWO_BYTE = {
    "gb18030": Ideographs(range(0xB0, 0xD8), 1 / 1200),
    "cp932": Ideographs(range(0x82, 0x99), 1 / 1000),
    "cp949": Ideographs(range(0xB0, 0xC9), 1 / 700),
    "big5": Ideographs(range(0xA4, 0xC7), 1 / 1600),
}
_SIGNS = set("–—‘’“”„…€£¥°§«»·×½¼¾ºª№\xa0،、，。（）：；ー")
_SIGN = math.log(0.002)
_STRAY = math.log(1e-6)  # a letter that the language lacks, or one in a place where it cannot be
_HEAD_START = 3.0  # of Western Europe, where most such files come from
_WORD = re.compile(r"[^\W\d_]+")


def likelihoods(content: bytes) -> dict[str, float]:
    """For each code page that can read the bytes, the log-likelihood of its best language."""
    found: dict[str, float] = {}
    lines = [line for line in content[:200_000].splitlines()[:2000] if not line.isascii()]
    sample = b"\n".join(lines[:100]) or content[-200_000:]
    for language in _LANGUAGES.values():
        for rarity, encoding in enumerate(language.encodings):
            text = sample[:10_000].decode(encoding, errors="replace")
            head_start = _HEAD_START if encoding == "cp1252" else -2.0 * rarity
            found[encoding] = max(found.get(encoding, -math.inf), head_start + _as_language(text, language))
    for encoding in _TWO_BYTE:
        found[encoding] = _as_ideographs(sample[:10_000].decode(encoding, errors="replace"), encoding)
    return {encoding: score for encoding, score in found.items() if _can_read(content, encoding)}


def _can_read(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True


def _as_language(text: str, language: Language) -> float:
    score = 0.0
    for character, times in Counter(text).items():
        if character.isascii():
            continue
        share = language.letters.get(character.lower()[0])
        if share:
            score += times * math.log(share / (400 if character.isupper() else 100))
        else:
            score += times * (_SIGN if character in _SIGNS else _STRAY)
    odd_words = sum(_is_odd(word, language) for word in _WORD.findall(text) if not word.isascii())
    signs_in_words = len(re.findall(r"[A-Za-z][^\0-\x7f\w’–—\xa0][a-z]", text))
    return score + (odd_words + signs_in_words) * _STRAY / 2


def _is_odd(word: str, language: Language) -> bool:
    """A capital after a small letter, a word of nothing but accents, or two scripts in one word."""
    if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)):
        return True
    has_ascii = any(letter.isascii() for letter in word)
    if language.is_latin:
        return not has_ascii and len(word) > 1
    return has_ascii or len(word) == 1


def _as_ideographs(text: str, encoding: str) -> float:
    everyday = _TWO_BYTE[encoding]
    score = 0.0
    for character, times in Counter(text).items():
        if character.isascii():
            continue
        code = character.encode(encoding, errors="replace")
        is_everyday = len(code) == 2 and code[0] in everyday.first and (code[1] > 0xA0 or encoding in ("cp932", "big5"))
        if character in _SIGNS:
            score += times * _SIGN
        else:
            score += times * (math.log(everyday.chance) if is_everyday else 1.3 * _STRAY)
    inside_latin_words = len(re.findall(r"[A-Za-z][^\0-\x7f]|[^\0-\x7f][a-z]", text))
    return score + inside_latin_words * _STRAY / 2
