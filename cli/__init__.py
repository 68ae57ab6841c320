"""The command line. `python run.py` and the installed `costshare` both call `main`."""

from .app import main

__all__ = ["main"]
