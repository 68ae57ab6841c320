"""Whether a mechanism is sound, with shrunk counterexamples."""
