"""Decides questions about conditions without a series at hand.

claims.py    turns a condition into tests of single variables against written values
values.py    the few values of a variable that stand for all of them
search.py    looks among those for an example, or for a hole
examples.py puts one into words
scopes.py   the claims that a rule applies
"""
