"""Showing results: in words, tables, the terminal, the page and figures."""

from typing import TYPE_CHECKING

from ..lazy import on_first_use

if TYPE_CHECKING:
    from ..storage.reading.run import load_run

__all__ = ["load_run"]
__getattr__ = on_first_use("costshare.storage.reading", run=["load_run"])
