"""How each figure came about."""
