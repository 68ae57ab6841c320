"""Reading a result folder back. Nothing in it is run as code."""
