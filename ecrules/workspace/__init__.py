"""A folder with a user's own rules: making one, finding it, confirming its texts and upgrading it."""
