"""Jobs with sizes and allowed machines: whether they fit, and the cheapest way to place them."""
