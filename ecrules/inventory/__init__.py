"""From a table to the series on an event's share, and the inventory after the event."""
