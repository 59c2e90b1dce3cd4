"""The rules as they stand for one event: what is in force, the terms and the factor."""
