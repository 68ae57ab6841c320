"""From files and keys to a Scenario, and back."""
