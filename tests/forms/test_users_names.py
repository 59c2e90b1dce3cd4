"""A word of the language stays free as a name, also right next to the form that uses it."""

import pytest

from ecrules.language.syntax.formatter import format_rules
from tests.forms import house
from tests.forms.house import clause

WORDS = "a of min max abs sum day days trading multiple open closed like bands by below per status"
NAMES = pytest.mark.parametrize("name", WORDS.split())

# With NAME = 3, each with its type and its value.
USES = {
    "step": ("price", "(strike rounded up to a multiple of NAME)", "42"),
    "places": ("price", "(strike * R rounded up to NAME places)", "20.000"),
    "calls": ("number", "max(NAME, min(NAME, 1)) + abs(-NAME)", "6"),
    "rate": ("number", "(NAME * 5% rounded up to 2 places)", "0.15"),
    "inside": ("whole", "1 if 2 < NAME < 4 else 0", "1"),
    "later": ("date", "ex_date + NAME trading days", "2024-06-19"),
    "total": ("whole", "sum(NAME where NAME > 0) per (product, expiry)", "3"),
    "banded": ("whole", "table_value", "8"),
}
RULES = "bands table_value by NAME\n  | below | NAME |\n  | 3 | 7 |\n  | | 8 |\n" + "".join(
    f'figure {use} : {type}\n  de "der Wert"\n  en "value"\n' + clause(f"set {use} = {formula}", name=use)
    for use, (type, formula, _) in USES.items()
)


def assert_works(rules, **given):
    job = house.job(rules, **given)
    assert {use: job.adjustments[use] for use in USES} == {use: [value] for use, (*_, value) in USES.items()}
    assert job.document()
    assert house.nodes(format_rules(house.BASE + rules)) == house.nodes(house.BASE + rules)


@NAMES
def test_as_a_let(name):
    assert_works(f"let {name} = 3\n" + RULES.replace("NAME", name))


@NAMES
def test_as_a_term(name):
    term = f'  term {name} : whole\n    de "die Zahl"\n    en "count"\n'
    assert_works(term + RULES.replace("NAME", name), ratio=f"2\n{name} = 3")


# The adjustments have a column 'status' of their own.
@pytest.mark.parametrize("name", [word for word in WORDS.split() if word != "status"])
def test_as_a_column(name):
    assert_works(house.column(name, "whole") + RULES.replace("NAME", name), **{name: [3]})


@NAMES
def test_as_the_name_of_a_contract_type_of_bands_and_of_a_clause(name):
    rules = f"""
contract {name}
  like option
  de "der Mini", plural "Minis"
  en "mini", plural "minis"

bands {name} by strike
  | below | step |
  | 10    | 1    |
  |       | 7    |
""" + clause(f"for {name}", "set strike = strike * R", f"round up to a multiple of {name}", name=name)
    assert house.results("new_strike", rules, type=[name, "option"]) == ["21", "40.00"]
