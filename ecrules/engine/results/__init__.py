"""The statuses, the figures and the actions."""
