"""What a formula means does not depend on how it is written."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecrules.language.types.contract_types import answer_for
from tests.forms import house
from tests.forms.house import halving
from tests.forms.test_like import WEEKLY
from tests.support import adjusted, ecrules, example

SIDE = house.column("side", "choice, optional") + "".join(
    f'  choice {name}\n    de "der {name}"\n    en "{name}"\n' for name in "CP"
)
DECLARED = WEEKLY + house.column("held", "whole, at least 0, optional")
SERIES = {
    "type": ["weekly", "option", "future"],
    "strike": ["10.00", "20", "30.5"],
    "expiry": ["2027-06", "2027-06-18", "2027-07-16"],
    "held": ["7", "", "1"],
}
VALUES = {
    "type": ['"option"', '"weekly"', '"future"'],
    "strike": ["10", "20.00", "25"],
    "expiry": ["2027-06-18", "2027-06-01", "2027-07-16"],
    "home_market": ['"XPAR"', '"XMIL"'],
    "sum(held)": ["0", "3"],
}
MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


@st.composite
def comparisons(draw):
    """Spellings of one comparison. Each subject also has a let, `it0` and so on."""
    subject = draw(st.sampled_from(list(VALUES)))
    let = f"it{list(VALUES).index(subject)}"
    a, b = (draw(st.sampled_from(VALUES[subject])) for _ in range(2))
    has_order = not a.startswith('"')
    sign = draw(st.sampled_from(list(MIRRORED) if has_order else ["=", "!="]))
    families = [
        [f"{subject} {sign} {a}", f"{a} {MIRRORED[sign]} {subject}", f"{a} {MIRRORED[sign]} {let}"],
        [
            f"{subject} = {a} or {subject} = {b}",
            f"{let} is one of ({b}, {a})",
            f"not ({a} != {let} and {let} != {b})",
        ],
    ]
    if has_order:
        low, high = sorted((a, b))
        families.append(
            [
                f"{subject} >= {low} and {subject} <= {high}",
                f"{low} <= {let} <= {high}",
                f"{high} >= {subject} >= {low}",
            ]
        )
    return draw(st.sampled_from(families))


@settings(max_examples=40)
@given(comparisons(), comparisons())
def test_equivalent_spellings_give_equal_figures(first, second):
    conditions = [
        f"({first[0]}) and ({second[0]})",
        f"({second[1]}) and ({first[1]})",
        f"not (not ({first[2]}) or not ({second[2]}))",
    ]
    text = DECLARED + "".join(f"let it{number} = {subject}\n" for number, subject in enumerate(VALUES))
    for number, condition in enumerate(conditions):
        text += f'figure x{number} : number\n  de "der Wert"\n  en "value"\n'
        text += house.clause(f"set x{number} = 1 if {condition} else 0", name=f"own{number}")
    found = house.job(text, **SERIES).adjustments
    assert all(found["x0"])
    assert found["x0"] == found["x1"] == found["x2"]


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ('"option" = type', [True, True, False]),
        ("expiry is one of (2027-06-18, 2028-01-21)", [True, True, False]),
        ("3 < sum(held)", [True, True, True]),
        ('"XPAR" != home_market', [True, True, True]),
    ],
)
def test_the_other_spelling_picks_the_same_series(condition, expected):
    statuses = house.results("status", DECLARED + halving(f"when {condition}"), **SERIES)
    assert [status == "adjusted" for status in statuses] == expected


def test_the_type_answers_a_mirrored_test():
    rules = house.rulebook(DECLARED + halving('when "option" = type'))
    condition = rules.clauses["halving"].scope.condition
    assert [answer_for(rules, condition, name) for name in SERIES["type"]] == [True, True, False]


def test_an_absent_text_is_warned_of_on_either_side():
    usual, mirrored = (
        house.warnings(halving(f"when {text}"))
        for text in ("home_market != company", "company != home_market")
    )
    assert usual and usual == mirrored


@pytest.mark.parametrize("condition", ['"p" = side', '"p" != it'])
def test_an_unknown_choice_is_refused(condition):
    assert house.fault(SIDE + "let it = side\n" + halving(f"when {condition}")).code == "E203"


@pytest.mark.parametrize(
    ("let", "condition", "codes"),
    [
        ('"p"', "side = it", ["W209"]),
        ("currency", '"Euro" = it', ["W209"]),
        ("2.500", "it < size", ["W210"]),
        ("type", 'it = "listed"', []),
    ],
)
def test_a_slip_behind_a_let_still_loads(let, condition, codes):
    rules = house.rulebook(f"{SIDE}group listed = option\nlet it = {let}\n{halving(f'when {condition}')}")
    assert [warning.code for warning in rules.warnings] == codes


def test_explain_gives_the_status_that_adjust_gives():
    files = example("cash-takeover")
    assert adjusted(*files)[0]["status"] == "settled"
    assert ": settled" in ecrules("explain", *files, "--row", 2).stdout
