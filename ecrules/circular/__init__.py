"""From a rulebook and an event to a document tree, and from that tree to each format."""
