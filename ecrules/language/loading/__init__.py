"""A folder of files to a checked rulebook, with a cache."""
