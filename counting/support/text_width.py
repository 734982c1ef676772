"""How wide a text is in a serif type, roughly. LaTeX and matplotlib measure what they can."""

import re
import textwrap
from unicodedata import east_asian_width


def ems(text: str) -> float:
    letters = text.replace("$", "")
    wide = sum(c in "MWmw@%" or east_asian_width(c) == "W" for c in letters)
    narrow = sum(c in " fijlrt.,()'" for c in letters)
    return 0.53 * len(letters) + 0.2 * sum(map(str.isupper, letters)) + 0.3 * wide - 0.27 * narrow


def lines_within(text: str, width: float, break_words: bool) -> list[str]:
    """Break it at spaces and hyphens, and with `break_words` wherever a word is too long."""
    if ems(text) <= width:
        return [text]
    characters = max(int(0.95 * len(text) * width / ems(text)), 1)
    return textwrap.wrap(text, characters, break_long_words=break_words)


def formula_length(latex: str) -> int:
    """In letters. A sigma is as wide as its limits, a binomial is stacked, and a sign takes two."""
    latex = re.sub(r"\\sum_\{[^}]*\}\^\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}", "SSSSS", latex)
    latex = re.sub(r"\\binom\{([^{}]*)\}\{[^{}]*\}", r"(\1_#)", latex).replace(r"\min", "min")
    latex = re.sub(r"\\(text|[lr]vert|frac|left|right)", "", latex)
    return len(re.sub("[{}^_ ]", "", re.sub(r"\\[a-z]+|[=+-]", "##", latex)))
