"""Solvers that rest on what is proved of one built-in rule."""
