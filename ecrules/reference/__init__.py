"""A rulebook as a page to read."""
