"""The text of a table or a log. A format that is not CSV is turned into it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from pathlib import Path

from ....game import InputError
from ...schema import limits
from ...schema.sources import Source
from ..decoding import ZIP, checked_text, decode_blocks
from .json_records import FILLER, JsonRecords
from .packing import unpacked
from .parquet import PARQUET, parquet_rows

_BLOCK = 2**20
_JSON = re.compile(FILLER + r'(?:\[\s*+)?(?:\{\s*+["}]|\]\s*+$)')


@dataclass(frozen=True)
class TableFile:
    name: str
    blocks: Callable[[], Iterator[str]]
    """Reads the text from its start, a part at a time."""
    remarks: dict[str, str] = field(default_factory=dict)
    """What was assumed in reading it, by topic."""
    added_lines: int = 0
    """1 if the file itself has no line of headings."""
    row_noun: str = "line"
    is_sheet: bool = False
    """There a number is never spelt 1.024, so that is text, whose point may set off thousands."""

    @staticmethod
    def of_text(name: str, text: str) -> "TableFile":
        starts = range(0, len(text), _BLOCK)
        return TableFile(name, lambda: (text[start : start + _BLOCK] for start in starts))

    @staticmethod
    def at(path: Path, name: str, source: Source, most_bytes: int, where: str) -> "TableFile":
        """`where` is the place that named the file."""
        read = partial(_blocks, path, name, where)
        start = next(read(most_bytes), b"")
        if start.startswith(ZIP):
            # Imported here, since openpyxl is slow to load.
            from .workbook import sheet_text

            data = b"".join(read(limits.FILE_BYTES))
            text = sheet_text(data, name, source.sheet)
            return replace(TableFile.of_text(name, text), is_sheet=True)
        if source.sheet is not None:
            raise InputError(f"'{name}' is not a workbook", "Remove `sheet`.", where)
        remarks: dict[str, str] = {}
        file = TableFile(
            name, lambda: decode_blocks(read(most_bytes), name, source.encoding, remarks), remarks
        )
        if start.startswith(PARQUET) and not start[4:5].isalnum():
            rows = partial(parquet_rows, partial(unpacked, path, name, where), name)
            return file.converted(rows, most_bytes, row_noun="row")
        if _JSON.match(next(file.blocks())):
            return file.converted(
                JsonRecords(file.blocks, name).rows, most_bytes, row_noun="record"
            )
        return file

    def converted(
        self,
        rows: Callable[[], Iterable[Sequence[str]]],
        most_bytes: int = limits.LOG_BYTES,
        added_lines: int = 1,
        row_noun: str = "line",
    ) -> "TableFile":
        """This file as the CSV of its `rows`, the headings first. No cell may break its line."""

        def blocks() -> Iterator[str]:
            text, size = io.StringIO(), 0
            write = csv.writer(text, lineterminator="\n").writerow
            for row in rows():
                size += write(row)
                if size > most_bytes:
                    raise _too_large(self.name, most_bytes, self.name)
                if text.tell() > _BLOCK // 16:
                    yield text.getvalue()
                    text.seek(0)
                    text.truncate()
            yield text.getvalue()

        return replace(self, blocks=blocks, added_lines=added_lines, row_noun=row_noun)

    def place(self, line: int) -> str:
        """A line of the text, as the file itself counts."""
        return f"{self.row_noun} {max(1, line - self.added_lines)}"

    def where(self, line: int) -> str:
        return f"{self.name}, {self.place(line)}"

    def error(self, cause: str, mend: str, line: int) -> InputError:
        return InputError(cause, mend, self.where(line))

    def text(self) -> str:
        return checked_text("".join(self.blocks()), self.name)

    def lines(self) -> Iterator[str]:
        """Each with its line feed. Only a block of them is in memory."""
        return chain.from_iterable(self._lines_by_block())

    def _lines_by_block(self) -> Iterator[list[str]]:
        rest, count = "", 0
        for block in self.blocks():
            *lines, rest = (rest + block).split("\n")
            count += len(lines)
            if count > limits.LOG_LINES:
                cause = f"the file is past the limit of {limits.LOG_LINES:,} lines"
                raise InputError(cause, "Use a part of it.", self.name)
            if len(rest) > limits.LINE_LENGTH:
                cause = f"this line is past the limit of {limits.LINE_LENGTH:,} characters"
                raise self.error(cause, "Give each job a line.", count + 1)
            yield [line + "\n" for line in lines]
        yield [rest]


def _blocks(path: Path, name: str, where: str, most_bytes: int) -> Iterator[bytes]:
    with unpacked(path, name, where) as stream:
        # A block that ends with its line splits no character, which would hide the encoding.
        while block := stream.read(_BLOCK) + stream.readline(_BLOCK):
            if stream.tell() > most_bytes:
                raise _too_large(name, most_bytes, where)
            yield block


def _too_large(name: str, most_bytes: int, where: str) -> InputError:
    cause = f"'{name}' is larger than the limit of {most_bytes // 2**20:,} MB when unpacked"
    return InputError(cause, "Leave out rows or columns.", where)
