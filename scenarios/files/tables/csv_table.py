"""CSV files as spreadsheets save them: any separator, a title, empty rows, extra columns."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from ....game import InputError
from ...schema import limits
from ...schema.numerals import AMBIGUOUS, ambiguous, narrowed
from ...schema.places import at_line, shown

_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 50
_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]$")
_TOTALS = {"total", "totals", "sum", "grand total", "subtotal", "average"}
_COMMENT = re.compile(r"#(?:$|[\s#])")
_WITH_MARK = {
    ".": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.\d+)?(?:[eE][+-]?\d+)? ?%?"),
    ",": re.compile(r"[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?(?:[eE][+-]?\d+)? ?%?"),
}


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table:
    """The rows under the header, which is the early row with the most known headings."""

    def __init__(
        self, text: str, file: str, is_known: Callable[[str], bool], expected: str, most_rows: int
    ) -> None:
        self.file = file
        if text.count("\n") > limits.VALUES:
            cause = f"the file is past the limit of {limits.VALUES:,} lines"
            raise self.error(cause, "Use fewer rows.", limits.VALUES + 1)
        self.separator, header = _find_header(text, is_known)
        if header is None:
            raise self.error("no row of headings was found", f"Start with the row {expected}.", 1)
        self.line, self.written = header
        self.headings = [_heading(cell) for cell in self.written]
        self.columns: dict[str, int] = {}
        for column, heading in enumerate(self.headings):
            if is_known(heading) and self.columns.setdefault(heading, column) != column:
                cause = f"the column {shown(heading)} is given twice"
                raise self.error(cause, "Keep one of them.", self.line)
        self.rows = list(islice(self._rows(text), most_rows + 1))
        if len(self.rows) > most_rows:
            cause = f"the table is past the limit of {most_rows:,} rows"
            raise self.error(cause, "Use fewer rows.", self.rows[-1].line)
        self._check_no_total()

    def error(self, cause: str, mend: str, line: int) -> InputError:
        return InputError(cause, mend, at_line(self.file, line))

    def text(self, row: Row, heading: str) -> str:
        return row.cells[self.columns[heading]] if heading in self.columns else ""

    def numeral(self, row: Row, heading: str) -> str:
        """A cell with a decimal point and no thousands separator, if it holds a number."""
        cell = narrowed(self.text(row, heading))
        marks = _marks_that_fit(cell)
        if len(marks) == 2 and AMBIGUOUS.fullmatch(cell.rstrip("% ")):
            marks = self._decimal_marks
            if len(marks) != 1:
                problem = ambiguous(cell.rstrip("% "))
                raise self.error(problem.cause, problem.mend, row.line)
        if marks == ".":
            return cell.replace(",", "")
        return cell.replace(".", "").replace(",", ".") if marks == "," else cell

    @cached_property
    def _decimal_marks(self) -> str:
        """The decimal marks that the table's plain numbers show it to use."""
        columns = [column for heading, column in self.columns.items() if heading != "name"]
        cells = {narrowed(row.cells[column]) for row in self.rows for column in columns}
        marks = "".join({fit for fit in map(_marks_that_fit, cells) if len(fit) == 1})
        if marks or self.separator != ",":
            return marks
        # Where a point sets off thousands, spreadsheets do not separate cells with commas.
        return "" if any("," in cell and _marks_that_fit(cell) for cell in cells) else "."

    def _rows(self, text: str) -> Iterator[Row]:
        width = max(column for column, cell in enumerate(self.written) if cell) + 1
        needed = max(self.columns.values()) + 1
        line = self.line + 1
        reader = _reader(text.split("\n", self.line - 1)[-1], self.separator, strict=True)
        try:
            next(reader)
            for written in reader:
                row = Row(line, [cell.strip() for cell in written])
                line = self.line + reader.line_num
                if not any(row.cells) or (_COMMENT.match(row.cells[0]) and not any(row.cells[1:])):
                    continue
                if len(row.cells) < needed or any(row.cells[width:]):
                    cause = f"this row has {len(row.cells)} cells, but there are {width} headings"
                    mend = (
                        "Give each column a heading and each row a cell for it, and put a cell "
                        f"that holds {shown(self.separator)} in double quotes."
                    )
                    raise self.error(cause, mend, row.line)
                if row.cells == self.written:
                    raise self.error("the headings are repeated", "Remove this row.", row.line)
                yield row
        except csv.Error as error:
            mend = 'Close the quotes, and write "" for a quote inside them.'
            raise self.error(f"this row is not valid CSV: {error}", mend, line) from None

    def _check_no_total(self) -> None:
        for row in self.rows[-1:]:
            for label in (row.cells[0], self.text(row, "name")):
                if label.lower().rstrip(":") in _TOTALS:
                    cause = f"the last row, {shown(label)}, looks like a sum of the others"
                    raise self.error(cause, "Remove it, or give it another name.", row.line)


def _marks_that_fit(cell: str) -> str:
    return "".join(mark for mark, form in _WITH_MARK.items() if form.fullmatch(cell))


def _heading(cell: str) -> str:
    """Without case, stray spaces, a comment sign or a unit: `# Cost (W)` is `cost`."""
    return " ".join(_UNIT.sub("", cell[:200].lower()).lstrip("#").split())


def _reader(text: str, separator: str, strict: bool) -> Any:
    if '" ' in text:
        text = re.sub(f'" ++(?=[{separator}\n]|$)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _find_header(text: str, is_known: Callable[[str], bool]) -> tuple[str, Row | None]:
    best: tuple[str, Row | None] = ",", None
    most = 0
    lines: Sequence[str] = text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]
    for start in range(len(lines)):
        for separator in _SEPARATORS:
            try:
                # A heading in quotes may be wrapped over lines.
                rest = "\n".join(line[:100_000] for line in lines[start : start + 10])
                cells = [cell.strip() for cell in next(_reader(rest, separator, False), [])]
            except csv.Error:
                continue
            known = len({heading for heading in map(_heading, cells) if is_known(heading)})
            if known > most:
                most, best = known, (separator, Row(start + 1, cells))
    return best
