"""The keys of a scenario and their values. Nothing here opens a file."""
