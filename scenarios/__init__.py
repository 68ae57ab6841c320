"""Scenario files: their schema, their readers and the shipped examples."""

from .plugins import load_plugin
from .scenario import Scenario, load_scenario

__all__ = ["Scenario", "load_plugin", "load_scenario"]
