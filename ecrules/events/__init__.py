"""The event file: reading it, editing it, and a blank one to fill in."""
