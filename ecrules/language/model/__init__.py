"""The declarations and formulas, and the rulebook that holds them by name."""
