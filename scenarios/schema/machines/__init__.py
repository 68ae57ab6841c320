"""The key `machines`: cost forms, formulas and the fleet that they give."""
