"""Shares by the seat, for the fast and the exact methods; and verification by the plain rule."""
