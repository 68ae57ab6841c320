"""Results in the terminal, a file for each kind."""
