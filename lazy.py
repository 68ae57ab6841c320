"""Names that a package imports only when they are used, to keep start-up short."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any


def on_first_use(package: str, **names_by_module: Sequence[str]) -> Callable[[str], Any]:
    """A module's `__getattr__` that finds these names in these modules of the package."""
    homes = {name: module for module, names in names_by_module.items() for name in names}

    def find(name: str) -> Any:
        if name in names_by_module:
            return import_module(f"{package}.{name}")
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    return find
