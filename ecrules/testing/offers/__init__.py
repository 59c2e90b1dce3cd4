"""Writes tests for a clause, an exemption or a kind of event that no test reaches.

samples.py        an event with some series, as a test's text and as a job
first_sample.py   finds one that reaches the rule
variations.py     further series and events around it
choosing.py       keeps those that tell the rule from its mutants, and writes the tests
"""
