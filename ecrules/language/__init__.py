"""The rule language. Its folders, in the order of the work:

syntax/    rule text to declarations, and back to its one layout
model/     the declarations and formulas, and the rulebook that holds them by name
types/     the sort and the unit of each formula
ties/      the rules that each authored text speaks of, and whether they have changed
checks/    all that can be found wrong without running an event
loading/   a folder of files to a checked rulebook, with a cache
"""
