"""Drafts the documents. It decides what to say before it says it, in these stages:

    facts/        an outcome to what is adjusted, unchanged, exempt or done; once, for all languages
    plan/         facts and the rules' layout to statements; it has no words but those that an author wrote
    wording/      statements and a lexicon to the document tree; it knows no rules and no engine
    writers/      the document tree to five formats

statements/ is the data that passes from the plan to the wording, and tree.py that from the wording to the
writers. compose.py runs the first three stages. corrections/ compares two results.
"""
