"""Turn an Excel workbook into rows. The readers decide what the rows mean."""

import io
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import Any, NamedTuple
from xml.etree import ElementTree

from counting.files.instance import Flags
from counting.files.numerals import NotANumber, TypedNumber
from counting.files.rows import Row
from counting.files.sheet import Sheet
from counting.support.digits import format_ranges
from counting.support.errors import InvalidFileError, InvalidValueError

EXCEL_ROWS = 1 << 20


class _Worksheet(NamedTuple):
    title: str
    is_hidden: bool
    rows: list[Row]
    doubts: list[str]


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def from_workbook(data: bytes, flags: Flags, megabytes: int) -> Sheet:
    """Read the first visible sheet that has numbers."""
    try:
        with warnings.catch_warnings():  # they concern styles and extensions, which we ignore
            warnings.filterwarnings("ignore", module="openpyxl")
            sheets = sorted(_worksheets(data, megabytes), key=lambda sheet: sheet.is_hidden)
    except InvalidValueError:
        raise
    except Exception as error:  # openpyxl has no exception type of its own for a damaged file
        raise InvalidFileError(
            f"the workbook cannot be opened ({error!r}): save it again"
        ) from error
    if not sheets:
        raise InvalidFileError("the workbook has no worksheet")
    filled = [sheet for sheet in sheets if any(row.has_number for row in sheet.rows)]
    chosen, *others = filled or [max(sheets, key=lambda sheet: len(sheet.rows))]
    if others:
        chosen.doubts.append(
            f"the sheet {chosen.title!r} is read, and not {[s.title for s in others]}"
        )
    if chosen.is_hidden:
        chosen.doubts.append(
            f"the sheet {chosen.title!r} is hidden, but no visible sheet has numbers"
        )
    return Sheet(chosen.rows, flags, chosen.doubts)


def _worksheets(data: bytes, megabytes: int) -> list[_Worksheet]:
    from openpyxl.reader.excel import ExcelReader

    archive, limit = zipfile.ZipFile(io.BytesIO(data)), megabytes * 10**6
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise InvalidFileError(f"unpacked, the workbook is past the limit of {megabytes} MB")
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    if "purl.oclc.org/ooxml" in book.tag:
        raise InvalidFileError("Strict Open XML is not supported: save it as an Excel Workbook")
    # Such a program has not calculated the formulas. XlsxWriter then stores 0 for each.
    is_uncalculated = any(
        c.get("fullCalcOnLoad") in ("1", "true") for c in book.findall("{*}calcPr")
    )

    # In read-only mode, openpyxl does not create a cell for each place in a range or a gap.
    values, formulas = (
        ExcelReader(io.BytesIO(data), read_only=True, data_only=stored) for stored in (True, False)
    )
    values.read()
    formulas.read()
    paths = {sheet.name: link.target for sheet, link in values.parser.find_sheets()}
    sheets = []
    for stored, written in zip(values.wb.worksheets, formulas.wb.worksheets, strict=True):
        xml = ElementTree.fromstring(archive.read(paths[stored.title]))
        _check_extent(xml, limit)
        rows, doubts = _rows(stored, written, is_uncalculated)
        _mark_merged_cells(rows, xml)
        hidden = {r.get("r") for r in xml.iterfind(".//{*}row") if r.get("hidden") in ("1", "true")}
        if lines := [row.line for row in rows if str(row.line) in hidden]:
            doubts.append(
                f"these rows are hidden, but are read like the others: {format_ranges(lines)}"
            )
        sheets.append(_Worksheet(stored.title, stored.sheet_state != "visible", rows, doubts))
    return sheets


def _check_extent(xml: ElementTree.Element, limit: int) -> None:
    """Each row is padded up to its last cell, so one distant column makes a large table."""
    from openpyxl.utils.cell import coordinate_to_tuple

    rows = xml.findall(".//{*}row")
    width = max((coordinate_to_tuple(c.get("r", "A1"))[1] for row in rows for c in row), default=1)
    if len(rows) * width > limit or any(int(row.get("r", 1)) > EXCEL_ROWS for row in rows):
        raise InvalidFileError(
            f"a sheet spans over {limit:,} cells: copy the table to a new workbook"
        )


def _rows(stored: Any, written: Any, is_uncalculated: bool) -> tuple[list[Row], list[str]]:
    stored.reset_dimensions()  # the extent that a file states may be wrong, or huge
    written.reset_dimensions()
    rows, doubts = [], []
    for line, (cells, formulas) in enumerate(zip(stored.rows, written.rows, strict=True), 1):
        texts: list[str] = []
        for cell, formula in zip(cells, formulas, strict=True):
            is_missing = cell.value is None and cell.data_type != "str"
            if formula.data_type == "f" and (is_missing or (is_uncalculated and cell.value == 0)):
                doubts.append(
                    f"cell {formula.coordinate} is a formula with no stored value: open and save "
                    "the workbook"
                )
                texts.append(NotANumber.of("=" if is_missing else "0", doubts[-1]))
            else:
                texts.append(_as_text(cell))
        if any(texts):
            rows.append(Row(line, texts))
    return rows, doubts[:1]


def _as_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.is_date:
        text = str(value).removesuffix(" 00:00:00")
        return NotANumber.of(text, f"cell {cell.coordinate} is a date or a time, not a number")
    if type(value) in (int, float):  # Excel shows 15 digits, and any more are rounding noise
        return TypedNumber(f"{value:.15g}" if isinstance(value, float) else value)
    return str(value).strip()


def _mark_merged_cells(rows: list[Row], xml: ElementTree.Element) -> None:
    """Pad the rows to one width. A cell that a merge covers is empty, and says why."""
    from openpyxl.utils.cell import get_column_letter, range_boundaries

    width = max((len(row.cells) for row in rows), default=0)
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    lines = [row.line for row in rows]
    for merge in xml.iterfind(".//{*}mergeCell"):
        bounds: Any = range_boundaries(merge.attrib["ref"])
        left, top, right, bottom = bounds
        for line, cells in rows[bisect_left(lines, top) : bisect_right(lines, bottom)]:
            for column in range(left + (line == top), min(right, width) + 1):
                place = f"{get_column_letter(column)}{line}"
                cells[column - 1] = NotANumber.of("", f"cell {place} is merged with another")
