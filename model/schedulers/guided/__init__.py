"""The scheduler that knows the plan."""

from .scheduler import Guided

__all__ = ["Guided"]
