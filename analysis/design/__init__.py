"""Design a price list for one fleet and one demand. Start at `search.py`."""
