"""Fill in a template from the folder beside this file."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from counting.report.render.markup import sentences
from counting.report.render.references import IVANKO, MICHALAK
from counting.support import output_folder
from counting.support.version import __version__

MARK = f"{output_folder.MARK}. The next run moves an edited file aside."


def filled(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(ivanko=IVANKO, michalak=MICHALAK, mark=MARK, version=__version__)
    environment.filters["sentences"] = sentences
    return environment
