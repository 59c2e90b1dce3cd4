"""From rule text to a checked rulebook."""
