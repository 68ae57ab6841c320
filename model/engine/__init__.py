"""The moves of `random` and `urgent`, compiled. The Mesa model defines them; this repeats them."""
