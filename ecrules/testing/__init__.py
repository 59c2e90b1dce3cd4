"""Rule tests, and the tools that show what they miss and what an edit changes."""
