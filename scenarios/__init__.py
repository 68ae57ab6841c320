"""Scenario files: their schema, their readers and the shipped examples."""

from .files.plugins import load_plugin
from .loading.scenario import Scenario, load_scenario

__all__ = ["Scenario", "load_plugin", "load_scenario"]
