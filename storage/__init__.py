"""The result folder: writing it, and reading it back."""
