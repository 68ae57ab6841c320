"""Tables of machines and of users."""
