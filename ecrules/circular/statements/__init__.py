"""What a document is to say, as data. The plan makes it, and the wording puts it into a language.

values.py    things that have a noun, and values with their unit
sayings.py   what becomes a piece of text: phrases, formulas, conditions and statements
blocks.py    what becomes paragraphs, headings and tables
"""
