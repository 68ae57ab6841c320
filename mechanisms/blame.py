"""Faults in a plug-in's code, as messages that name the plug-in."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from ..game import InputError

PLUGIN_MODULE = "costshare_plugin_"
"""How the module name of a plug-in's file begins."""


class PluginError(InputError):
    """A plug-in's code failed or broke its contract."""


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Report an exception in a plug-in's code as that plug-in's fault."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise PluginError(f"{culprit} {raised(error)}", "Mend the plug-in.") from error


def raised(error: Exception) -> str:
    """With the last line of the user's own file on the way to it."""
    frames = [
        (module, f" ({frame.f_code.co_filename}, line {line})")
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not (module := frame.f_globals.get("__name__", "")).startswith(
            ("costshare.", "contextlib")
        )
    ]
    places = [place for module, place in frames if module == frames[0][0]]
    return f"raised {type(error).__name__}: {error}{''.join(places[-1:])}"
