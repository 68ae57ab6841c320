"""The Mesa agents."""

from .users import Enforcer, RegularUser, UserAgent

__all__ = ["Enforcer", "RegularUser", "UserAgent"]
