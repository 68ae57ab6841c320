"""The table that `prices` names."""

from pathlib import Path
from typing import Any

from ..files.tables.prices_table import read_price_table
from ..files.tables.table_file import TableFile
from ..schema import limits
from ..schema.places import Places
from ..schema.sources import Source
from .named_files import _path
from .python_values import frame_text, is_frame


def read_price_file(named: Any, folder: Path, where: str) -> tuple[Any, Places]:
    if is_frame(named):
        return read_price_table(TableFile.of_text("the data frame of prices", frame_text(named)))
    plain = Source(encoding=None, sheet=None)
    return read_price_table(TableFile.at(*_path(folder, named), plain, limits.FILE_BYTES, where))
