"""Holds a circular or a result notice against the rules."""
