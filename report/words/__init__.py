"""Numbers, moves and answers in words, for every medium."""
