"""What a correction says. It lays the result as it was published beside the result as it should be.

So it holds no figure that a result does not publish, and it follows any layout that the rules give.

    published.py   takes one result apart into values, sentences and tables
    rows.py        finds the rows that differ between two versions of a table
    sections.py    sets these rows and the changed sentences under the result's headings
    terms.py       the opening sentences on corrected terms
    series.py      the opening sentences on corrected series and products
    drafting.py    puts the parts in order
"""
