"""The sort and the unit of each formula."""
