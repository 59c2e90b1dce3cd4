"""Fits one formula to an event, and compiles it."""
