"""Rule text to declarations, and back to its one layout."""
