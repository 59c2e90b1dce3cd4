"""Likely mistakes, each with the fix that its message must name. The whole messages are golden."""

from pathlib import Path

import pytest

from ecrules import EcrulesError
from tests.support import rules_with

FIGURE = 'figure fee : price\n  de "die Gebühr"\n  en "fee"\n'
CLAUSE = FIGURE + "clause fee\n  for option\n  set fee = strike * R\n  round half up to 2 places\n"


def changed(old, new):
    assert old in CLAUSE
    return CLAUSE.replace(old, new)


MISTAKES = {
    "decimal comma": (changed("* R", "* 0,5"), "write 0.5"),
    "thousands separator": (changed("* R", "* 1.000,50"), "write 1000.50"),
    "typographic quotes": (CLAUSE + "  source „Rundschreiben“", "straight double quotes"),
    "single quotes": (CLAUSE + "  source 'Rundschreiben'", "straight double quotes"),
    "unclosed quote": (CLAUSE + '  source "Rundschreiben', "close the text"),
    "times sign": (changed("*", "×"), "write * to multiply"),
    "letter x": (changed("*", "x"), "write '*'"),
    "colon as operator": (changed("*", ":"), "write / to divide"),
    "dash as minus": (changed("* R", "– 1"), "plain -"),
    "German date": (CLAUSE + "  from 14.11.2025", "2025-11-14"),
    "impossible date": (CLAUSE + "  from 2025-14-11", "year-month-day"),
    "misspelt keyword": (changed("round", "rond"), "did you mean 'round'?"),
    "misspelt block": (changed("clause", "clase"), "did you mean 'clause'?"),
    "capitalised keyword": (changed("set", "Set"), "did you mean 'set'?"),
    "German keyword": (CLAUSE + "  wenn flexible", "write 'when'"),
    "German 'and'": (CLAUSE + "  when flexible und lepo", "write 'and'"),
    "German places": (changed("places", "Stellen"), "write 'places'"),
    "places in words": (changed("2 places", "two places"), "write 2"),
    "forgotten rounding": (changed("  round half up to 2 places\n", ""), "round half up to 4 places"),
    "forgotten mode": (changed("half up ", ""), "say how to round"),
    "forgotten set": (changed("set ", ""), "begin the line with 'set'"),
    "forgotten bracket": (changed("strike * R", "(strike * R"), "add the missing )"),
    "currency": (changed("* R", "+ 5 EUR"), "EUR 0.05"),
    "doubled equals": (CLAUSE + "  when version == 0", "write ="),
    "Excel's not-equal": (CLAUSE + "  when version <> 0", "write !="),
    "semicolon": (changed("for option", "for option; future"), "commas"),
    "colon after a name": (changed("clause fee", "clause fee:"), "leave out the colon"),
    "name of two words": (changed("clause fee", "clause new fee"), "write new_fee"),
    "umlaut in a name": (changed("clause fee", "clause gebühr"), "write gebuehr"),
    "slashes as comment": (CLAUSE + "  // Entwurf", "start a comment with #"),
    "misspelt name": (changed("strike", "strik"), "did you mean 'strike'?"),
    "German column name": (changed("strike", "Basispreis"), "rules call that column 'strike'"),
    "misspelt contract type": (changed("for option", "for options"), "did you mean 'option'?"),
    "kind after 'for'": (changed("for option", "for split"), "write 'in split'"),
    "value without quotes": (CLAUSE + "  when call_put = P", 'write "P"'),
    "price plus shares": (changed("* R", "+ contract_size"), "same unit"),
    "term of one kind": (changed("* R", "+ subscription_price"), "in rights_issue"),
    "two conditions": (CLAUSE + "  when lepo\n  when flexible", "join the conditions with 'and'"),
    "forgotten exception": ("clause mine\n  for option\n  set version = 7", "add 'exception to"),
    "single braces": (CLAUSE + '  de "{sentence}"\n  en "{{ sentence }}"', "write {{ name }}"),
    "misspelt placeholder": (
        CLAUSE + '  de "{{ sentence }} {{ compny }}"\n  en "{{ sentence }}"',
        "'company'",
    ),
}


def message(text):
    with pytest.raises(EcrulesError) as caught:
        rules_with(text)
    return caught.value


@pytest.mark.parametrize("name", MISTAKES)
def test_one_message_names_the_fix(name):
    text, fix = MISTAKES[name]
    errors = [each for each in message(text).diagnostics if each.severity == "error"]
    assert len(errors) == 1, errors
    assert fix in errors[0].hint


def test_whole_messages(golden):
    text = "".join(f"== {name}\n{message(text)}\n\n" for name, (text, _) in MISTAKES.items())
    golden(Path(__file__).parent / "messages.txt", text)


def test_the_unchanged_clause_is_fine():
    assert not rules_with(CLAUSE).warnings


def test_all_faults_come_at_once_and_unreadable_lines_first():
    text = changed("* R", "× R") + "clause other\n  for optoin\n  set version = versoin + 1\nlet a = 1,5\n"
    faults = [(each.place.line, each.code) for each in message(text).diagnostics]
    assert faults == [(6, "E101"), (11, "E101"), (9, "E202"), (10, "E203")]
