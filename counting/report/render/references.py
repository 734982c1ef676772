"""The works that a report cites, as BibTeX and as a readable list."""

import re
import tomllib
from functools import cache
from pathlib import Path

from counting import __version__
from counting.support.escaping import markdown

SOURCE = "Ivanko (2013)"
# In Markdown, a citation is a link to its key.
IVANKO = f"[{SOURCE}](#ivanko2013)"
MICHALAK = "[Michalak et al. (2016)](#michalak2016)"

# The default font encoding has no ogonek, so a cedilla stands in for it.
_BIBTEX_LETTERS = str.maketrans({"ö": r"{\"o}", "é": r"{\'e}", "ę": r"{\c e}"})


@cache
def references() -> dict[str, dict[str, str]]:
    text = Path(__file__).with_suffix(".toml").read_text("utf-8")
    return tomllib.loads(text.replace("VERSION", __version__))


def bibtex() -> str:
    entries = ["% Written by `counting reproduce`."]
    for key, entry in references().items():
        fields = ",\n".join(
            f"  {name} = {{{value}}}".replace("&", r"\&").translate(_BIBTEX_LETTERS)
            for name, value in entry.items()
            if name not in ("type", "comment")
        )
        comment = f"% {entry['comment']}\n" if "comment" in entry else ""
        entries.append(f"{comment}@{entry['type']}{{{key},\n{fields}\n}}")
    return "\n\n".join(entries) + "\n"


def cited_in(text: str) -> dict[str, str]:
    """Return the works that a text cites, followed by this toolkit, as Markdown by key."""
    keys = [key for key in references() if f"](#{key})" in text]
    return {key: _in_words(key) for key in [*keys, "bottleneck-counting"]}


def _in_words(key: str) -> str:
    entry = {
        name: markdown(re.sub("[{}]", "", value).replace("--", "–")).replace(r"\& ", "& ")
        for name, value in references()[key].items()
    }
    authors = (" ".join(reversed(name.split(", "))) for name in entry["author"].split(" and "))
    venue = entry.get("journal") or entry.get("booktitle")
    volume = entry.get("volume", "") + (f"({entry['number']})" if "number" in entry else "")
    where = [venue and f"*{venue}*", volume, *map(entry.get, ("pages", "publisher", "year"))]
    parts = [", ".join(authors), entry["title"], ", ".join(filter(None, where)), entry.get("note")]
    if "doi" in entry:
        parts.append(f"[doi:{entry['doi']}](https://doi.org/{references()[key]['doi']})")
    return ". ".join(filter(None, parts)) + "."
