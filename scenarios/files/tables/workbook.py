"""A sheet of an .xlsx workbook, as the CSV text that has a line for each of its rows."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl

from ....game import InputError
from ....game.errors import suggest
from ...schema import limits
from ...schema.numerals import AMBIGUOUS
from ...schema.places import shown

_MOST_ROWS = 2**20  # as in Excel


def sheet_text(data: bytes, file: str, sheet: str | None) -> str:
    cause = f"the workbook is larger than the limit of {limits.FILE_BYTES // 2**20} MB unpacked"
    too_large = InputError(cause, "Save the sheet as CSV.", file)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if sum(part.file_size for part in parts) > limits.FILE_BYTES:
            raise too_large
        # openpyxl warns of styles and extensions that do not matter here.
        with warnings.catch_warnings(action="ignore"):
            for number, cells in enumerate(_rows(data, file, sheet), start=1):
                writer.writerow(cells)
                if text.tell() > limits.FILE_BYTES or number > _MOST_ROWS:
                    raise too_large
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in any of the libraries under openpyxl
        cause = "this is an archive or a damaged workbook, not an .xlsx file that can be read"
        raise InputError(cause, "Unpack it, or save the sheet as .xlsx or CSV.", file) from None
    return text.getvalue()


def _rows(data: bytes, file: str, sheet: str | None) -> Iterator[list[str]]:
    """A formula gives its saved result. One that has none stays, lest it pass for an empty cell."""
    results, taken, width = None, 0, 0
    for number, row in enumerate(_cells(data, file, sheet, results=False)):
        if any(cell.data_type == "f" for cell in row):
            results = results or _cells(data, file, sheet, results=True)
            saved, taken = next(islice(results, number - taken, None)), number + 1
            row = [
                cell if result.value is None and result.data_type == "n" else result
                for cell, result in zip(row, saved, strict=True)
            ]
        width = max(width, len(row))
        yield [*map(_text, row), *[""] * (width - len(row))] if row else []


def _cells(data: bytes, file: str, sheet: str | None, results: bool) -> Iterator[Any]:
    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False
    )
    sheets: dict[str, Any] = {" ".join(page.title.split()): page for page in book.worksheets}
    if sheet is None:
        chosen = min(sheets.values(), key=lambda page: page.sheet_state != "visible")
    elif not (chosen := {title.lower(): sheets[title] for title in sheets}.get(sheet.lower())):
        titles = [shown(title)[1:-1] for title in sheets]
        raise InputError(f"there is no sheet {shown(sheet)}", suggest(sheet, titles), file)
    chosen.reset_dimensions()  # some programs state them wrongly
    return chosen.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else " ".join(str(value).split())
    in_percent = cell.number_format.endswith("%")
    value = value * 100 if in_percent else value
    # Spreadsheets show 15 digits. Those after them are the noise of binary arithmetic.
    text = str(value) if type(value) is int else f"{value:.15g}"
    return text + ("0" if AMBIGUOUS.fullmatch(text) else "") + ("%" if in_percent else "")
