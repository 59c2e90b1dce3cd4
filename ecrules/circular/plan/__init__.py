"""Decides what a document says, where, and with which marks. The result is statements, not yet words.

document.py       the whole: title, notes, blocks
layout.py         walks the rules' sections and items; each 'show' item is one entry there
placement.py      sees to it that each rule is said once
clauses.py, factor.py, actions.py, exemptions.py, header.py, tables.py, changes.py, values.py
                  one family of statements each
calculations.py   how a name gets its value, in words or displayed
shown.py, terms.py, choices.py   a formula as a draft shows it
texts.py, placeholders.py, marks.py   authored text, its values, and the marks
planning.py       what all these share while one document is planned
missing_words.py  warns of nouns that the document's language lacks
"""
