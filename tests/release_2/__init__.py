"""Holds release 2: programs written against it keep working, and what its users stored still opens.

These tests use the public surface only. When one fails, mend the program, not the test or its files.
"""
