"""What each chart shows. The page and the figures draw these same descriptions."""
