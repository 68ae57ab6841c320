"""The text of a table or a log, whether it is plain, gzipped, a workbook or a data frame."""

import gzip
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ....game import InputError
from ...schema import limits
from ...schema.places import at_line
from ...schema.sources import Source
from ..decoding import ZIP, checked_text, decode_blocks, opened

_BLOCK = 2**20
_GZIP = b"\x1f\x8b"


class TableFile(NamedTuple):
    name: str
    blocks: Callable[[], Iterator[str]]
    """Reads the text from its start, a part at a time."""

    @staticmethod
    def of_text(name: str, text: str) -> "TableFile":
        starts = range(0, len(text), _BLOCK)
        return TableFile(name, lambda: (text[start : start + _BLOCK] for start in starts))

    @staticmethod
    def at(path: Path, name: str, source: Source, most_bytes: int, where: str) -> "TableFile":
        """`where` is the place that named the file."""
        read = partial(_unpacked, path, name, where)
        if next(read(most_bytes), b"").startswith(ZIP):
            # Imported here, since openpyxl is slow to load.
            from .workbook import sheet_text

            data = b"".join(read(limits.FILE_BYTES))
            return TableFile.of_text(name, sheet_text(data, name, source.sheet))
        if source.sheet is not None:
            raise InputError(f"'{name}' is not a workbook", "Remove `sheet`.", where)
        return TableFile(name, lambda: decode_blocks(read(most_bytes), name, source.encoding))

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
                raise InputError(cause, "Give each job a line.", at_line(self.name, count + 1))
            yield [line + "\n" for line in lines]
        yield [rest]


def _unpacked(path: Path, name: str, where: str, most_bytes: int) -> Iterator[bytes]:
    with opened(path, where) as file:
        packed = file.read(2) == _GZIP
        file.seek(0)
        stream = gzip.GzipFile(fileobj=file) if packed else file
        try:
            # A block that ends with its line splits no character, which would hide the encoding.
            while block := stream.read(_BLOCK) + stream.readline(_BLOCK):
                if stream.tell() > most_bytes:
                    size = f"larger than the limit of {most_bytes // 2**20:,} MB"
                    cause = f"'{name}' is {size}{' when unpacked' if packed else ''}"
                    raise InputError(cause, "Leave out rows or columns.", where)
                yield block
        except (EOFError, zlib.error, gzip.BadGzipFile):
            cause = "this gzip file is damaged or cut short"
            raise InputError(cause, "Download or pack it again.", name) from None
