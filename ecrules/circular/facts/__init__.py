"""What an event does to the contracts, in the terms in which a document speaks of it.

Facts know no language and no layout, so all documents on one outcome share them, as do the workbook, a
correction and the proofreader.

    event.py        `Facts`, which holds the others
    names.py        the noun, the measure and the value of a name
    series.py       which series are exempt and which are left
    cases.py        the ways in which a figure comes about
    figures.py      `Adjusted` and `Unchanged`
    exemptions.py   `Exempt`
    actions.py      `Action`
    roundings.py    the places of a rounding, where series differ
    tables.py       the distinct rows of a table
    ties.py         whether the rules that an authored text speaks of are in force
    logic.py        rearranging conditions
"""
