"""Safe access to bytes and text."""
