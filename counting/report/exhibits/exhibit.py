"""What every figure and table of the report has."""

from abc import ABC, abstractmethod
from pkgutil import resolve_name
from typing import ClassVar

from matplotlib.figure import Figure

from counting.report.count_series import has_rule
from counting.report.exhibits.catalogue import Entry
from counting.report.render import style
from counting.report.render.markup import sentences
from counting.report.render.table import Table
from counting.report.study import MAX_RULED
from counting.report.study_results import StudyResults
from counting.schemes.scheme import Scheme


class Exhibit(ABC):
    title: ClassVar[str]
    wide: ClassVar[bool] = False  # it needs both columns of a page

    def __init__(self, entry: Entry, results: StudyResults) -> None:
        self.entry, self.name, self.kind = entry, entry.name, entry.kind
        self.results, self.study = results, results.study
        self.agents = results.study.agents
        self.team = f"$N = {self.agents}$ agents"

    @abstractmethod
    def caption(self) -> str:
        """As Markdown. It must make sense in a paper that has nothing else of the report."""

    @abstractmethod
    def data(self) -> Table:
        """What its CSV file holds."""

    @abstractmethod
    def files(self) -> dict[str, bytes]: ...


def build_exhibit(entry: Entry, results: StudyResults) -> Exhibit:
    exhibit_class: type[Exhibit] = resolve_name(f"{__package__}.{entry.implementation}")
    return exhibit_class(entry, results)


class FigureExhibit(Exhibit):
    @abstractmethod
    def draw(self, figure: Figure) -> None: ...

    def files(self) -> dict[str, bytes]:
        files = style.image_files(style.drawn(self.draw))
        files["csv"] = self.data().render("csv").encode()
        return {f"{self.name}.{format}": content for format, content in files.items()}

    def on_marked_size(self) -> list[str]:
        marked = self.study.marked
        return [f"The vertical line marks $n = {marked}$."] if marked else []

    def on_schemes(self, schemes: list[Scheme]) -> list[str]:
        """Sentences for the caption of a figure that has a curve for each of these."""
        notes = self.results.notes(schemes)
        if self.study.span[-1] > MAX_RULED and any(has_rule(s, self.agents) for s in schemes):
            notes.append(f"Past n = {MAX_RULED}, a scheme with a rule on sizes has single points.")
        return [sentences(notes)] if notes else []


class TableExhibit(Exhibit):
    @abstractmethod
    def table(self) -> Table:
        """What a reader sees."""

    def data(self) -> Table:
        return self.table()

    def files(self) -> dict[str, bytes]:
        files = {}
        for format in self.entry.formats:
            table = self.data() if format == "csv" else self.table()
            files[f"{self.name}.{format}"] = table.render(format).encode()
        return files
