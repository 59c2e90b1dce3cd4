"""The output of a run: its files, its audit record, and the folder that holds them."""
