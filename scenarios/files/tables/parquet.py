"""The rows of a Parquet file, as text."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import IO, Any

from ....game import InputError
from .cells import cell_text

PARQUET = b"PAR1"
_BATCH = 2**13


def parquet_rows(
    opened: Callable[[], AbstractContextManager[IO[bytes]]], name: str
) -> Iterator[Sequence[str]]:
    """The headings first. Those of nested fields are joined by points."""
    try:
        import pyarrow as arrow
        from pyarrow.parquet import ParquetFile
    except ImportError:
        mend = 'In the checkout, run: pip install ".[parquet]"'
        raise InputError("a Parquet file needs the package pyarrow", mend, name) from None

    def flat(table: Any) -> Any:
        while any(map(arrow.types.is_struct, table.schema.types)):
            table = table.flatten()
        return table

    def texts(column: Any) -> list[str]:
        if arrow.types.is_timestamp(column.type) or arrow.types.is_float32(column.type):
            column = column.cast(arrow.string())
        return list(map(cell_text, column.to_pylist()))

    with opened() as stream:
        try:
            file = ParquetFile(stream)
            yield list(map(cell_text, flat(file.schema_arrow.empty_table()).column_names))
            for batch in file.iter_batches(_BATCH, use_threads=False):
                columns = flat(arrow.Table.from_batches([batch])).columns
                yield from zip(*map(texts, columns), strict=True)
        except (arrow.ArrowException, OSError, ValueError, OverflowError):
            cause = "this Parquet file is damaged or cut short"
            raise InputError(cause, "Download or write it again.", name) from None
