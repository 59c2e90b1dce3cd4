"""Puts a plan into one language. It keeps no state, and knows neither the rules nor the engine.

lexicon.py        the phrases and the grammar; nouns and values
speaker.py        a lexicon that can word any saying
sayings.py        which function words which saying
formulas.py, roundings.py, conditions.py, descriptions.py, sentences.py   those functions
blocks.py, tables.py, abbreviations.py   passages and tables to the document tree
"""
