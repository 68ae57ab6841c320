"""Figures as files that are the same, byte for byte, each time."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.figure import Figure

_UNDATED: dict[str, dict[str, Any]] = {
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
    ".png": {},
}
_STYLE = {
    "font.size": 9,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "costshare",
    "text.parse_math": False,  # a name with $ stays a name
}


@contextmanager
def drawing(path: Path | str, width: float, height: float) -> Iterator[Figure]:
    """A figure of so many inches, saved on leaving in the format that the path's suffix names."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # Very long names, and scripts that the font lacks, mar a figure but do not stop it.
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        figure.savefig(path, dpi=200, metadata=_UNDATED[Path(path).suffix])


def shortened(name: str, most: int = 24) -> str:
    return name if len(name) <= most else f"{name[: most - 7]}…{name[-6:]}"
