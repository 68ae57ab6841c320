"""A grid of games."""
