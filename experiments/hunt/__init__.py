"""The search for a mechanism's worst game."""
