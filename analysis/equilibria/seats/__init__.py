"""The exact solver for every rule that goes by the seat. It assumes nothing else of the rule."""
