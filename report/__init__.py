"""Tables, result files, figures and the page. `load_run` reads a saved run back."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .saved_run import load_run

__all__ = ["load_run"]


def __getattr__(name: str) -> Any:
    # Every command imports this package, and few need pandas and networkx.
    if name == "load_run":
        from .saved_run import load_run

        return load_run
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
