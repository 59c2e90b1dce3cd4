"""From a rulebook, an event and an inventory to figures. It knows numbers, groups and dates, no finance."""
