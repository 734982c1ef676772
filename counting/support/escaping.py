"""Escape a user's text for each format that we write."""

import re
import unicodedata
from collections.abc import Iterable

_LATEX = {symbol: "\\" + symbol for symbol in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",  # after \\, a bracket or a star would be read as an option
    "]": "{]}",
    "*": "{*}",
    "`": r"\textasciigrave{}",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
}
# pdflatex needs no extra package for Latin letters with these accents, or for these letters.
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_LETTERS = "ßøØæÆœŒłŁ–—‘’“”"


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", text)


def latex(text: str) -> str:
    escaped = "".join(_LATEX.get(character, character) for character in one_line(text))
    return re.sub("-(?=-)", "-{}", escaped)  # two hyphens would become a dash


def latex_prose(text: str) -> str:
    """Escape text for a LaTeX paragraph, and allow breaks in words that are longer than a line."""
    long_words = re.sub(
        r"\S{25,}", lambda word: "\n".join(re.findall(".{1,10}", word[0])), one_line(text)
    )
    return r"\allowbreak{}".join(map(latex, long_words.split("\n")))


def pdflatex_sets(character: str) -> bool:
    plain = unicodedata.normalize("NFD", character)
    if len(plain) > 1:
        return ord(character) < 0x180 and plain[0].isascii() and plain[1] in _ACCENTS
    return character.isascii() or character in _LETTERS


def markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$~&]", r"\\\g<0>", one_line(text))


def spreadsheet(text: str) -> str:
    """Add a leading apostrophe where a spreadsheet would otherwise run the cell as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def name_list(names: Iterable[object]) -> str:
    """Join names with commas. A name that has a comma itself is put in quotes, as in CSV."""

    def shown(name: object) -> str:
        is_ambiguous = isinstance(name, str) and ("," in name or name.startswith('"'))
        return '"{}"'.format(str(name).replace('"', '""')) if is_ambiguous else str(name)

    return ", ".join(map(shown, names))
