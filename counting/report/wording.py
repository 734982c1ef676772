"""Fill in the templates beside this file, which hold the report's prose apart from captions."""

import re
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from counting.counts.bound import lower_bound
from counting.counts.exact import count
from counting.counts.gain import gain
from counting.paper.claims import first_above_four
from counting.report import output_folder
from counting.report.render import markup, references
from counting.schemes.names import name_of
from counting.schemes.scheme import BUILT_IN, NUMBERED
from counting.schemes.soundness import written_out
from counting.support.digits import readable, spans, truncated
from counting.support.version import __version__

MARK = f"{output_folder.MARK}. The next run moves an edited file aside."


def render_template(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


def render_macro(macro: str, *arguments: Any) -> list[str]:
    """The paragraphs that a macro of findings.txt writes, as plain text."""
    text = getattr(_environment().get_template("findings.txt").module, macro)(*arguments)
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", text) if part.strip()]


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    function: Any
    for function in Fraction, count, first_above_four, gain, lower_bound, render_macro:
        environment.globals[function.__name__] = function
    for function in markup.sentences, name_of, readable, spans, truncated, written_out:
        environment.filters[function.__name__] = function
    environment.globals.update(BUILT_IN=BUILT_IN, NUMBERED=NUMBERED, mark=MARK, version=__version__)
    environment.globals.update(ivanko=references.IVANKO, michalak=references.MICHALAK)
    return environment
