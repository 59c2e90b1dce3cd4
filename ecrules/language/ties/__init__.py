"""The rules that each authored text speaks of, and whether they have changed."""
