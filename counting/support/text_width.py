"""Estimate the width of a text in a serif font, where LaTeX or matplotlib cannot measure it."""

import re
import textwrap
from unicodedata import east_asian_width


def width_in_ems(text: str) -> float:
    letters = text.replace("$", "")
    wide = sum(c in "MWmw@%" or east_asian_width(c) == "W" for c in letters)
    narrow = sum(c in " fijlrt.,()'" for c in letters)
    return 0.53 * len(letters) + 0.2 * sum(map(str.isupper, letters)) + 0.3 * wide - 0.27 * narrow


def lines_within(text: str, width: float, break_words: bool) -> list[str]:
    """Wrap a text at spaces and hyphens. With `break_words`, also break words that are too long."""
    if width_in_ems(text) <= width:
        return [text]
    characters = max(int(0.95 * len(text) * width / width_in_ems(text)), 1)
    return textwrap.wrap(text, characters, break_long_words=break_words)


def formula_length(latex: str) -> int:
    """Estimate a formula's width in letters.

    A sigma is as wide as its limits, a binomial coefficient is stacked, and an operator counts as
    two letters.
    """
    latex = re.sub(r"\\sum_\{[^}]*\}\^\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}", "SSSSS", latex)
    latex = re.sub(r"\\binom\{([^{}]*)\}\{[^{}]*\}", r"(\1_#)", latex).replace(r"\min", "min")
    latex = re.sub(r"\\(text|[lr]vert|frac|left|right)", "", latex)
    return len(re.sub("[{}^_ ]", "", re.sub(r"\\[a-z]+|[=+-]", "##", latex)))
