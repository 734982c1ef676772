"""How wide a text is in a serif type, roughly. LaTeX and matplotlib measure what they can."""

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
