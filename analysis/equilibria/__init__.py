"""The worst and best equilibria, on one day and in expectation."""
