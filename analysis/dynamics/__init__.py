"""Where best responses lead, exactly, in small games."""
