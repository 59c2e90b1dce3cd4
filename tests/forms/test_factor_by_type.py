import json
from pathlib import Path

import pytest

from tests.forms import house
from tests.forms.house import halving
from tests.support import ecrules, write


def factor(formula="1 / (ratio + 1)", *lines, types="future"):
    """Goes on with the kind 'split'."""
    return "\n    ".join([f"  factor R = {formula}", f"for {types}", *lines, "certainty stated\n"])


RULES = factor() + halving()
SERIES = {"type": ["future", "option"], "strike": ["50.00", "50.01"]}


def test_each_type_gets_its_own():
    adjustments = house.job(RULES, **SERIES).adjustments
    assert adjustments["r_factor"] == ["0.3333", "0.5000"]
    assert adjustments["new_strike"] == ["16.67", "25.01"]  # 16.665 and 25.005


def test_it_may_have_its_own_rounding():
    rules = factor("1 / (ratio * 4)", "round half even to 2 places") + halving()
    assert house.results("r_factor", rules, **SERIES) == ["0.12", "0.5000"]


def test_a_let_and_a_condition_see_the_series_factor():
    rules = factor() + "let part = R\n" + halving("when part < 0.4")
    assert house.results("new_strike", rules, **SERIES) == ["16.67", "50.01"]


def test_a_type_takes_the_factor_of_the_one_that_it_is_like():
    rules = RULES + 'contract mini\n  like future\n  de "der Mini", plural "Minis"\n  en "mini"\n'
    assert house.results("r_factor", rules, type=["mini"]) == ["0.3333"]


def test_the_run_shows_both():
    house.job(RULES, **SERIES)
    write("rules/house.ecr", house.BASE + RULES)
    files = "event.toml", "inventory.csv", "--rules", "rules"
    assert "R = 0.5000\nR for future: 0.3333\n" in ecrules("run", *files, "-o", "pack").stdout
    assert ecrules("adjust", *files, "-o", "a.json").exit_code == 0
    rows = json.loads(Path("a.json").read_bytes())["adjustments"]
    assert [row["r_factor"] for row in rows] == ["0.3333", "0.5000"]


@pytest.mark.parametrize(
    ("rules", "code"),
    [
        (factor(types="nothing"), "E202"),
        (factor() + factor("1", types="option, future"), "E302"),
        ("  factor R = 1\n", "E112"),
        (factor("ex_date"), "E204"),
        (factor("1 / lots"), "E205"),
        (factor().replace("factor R", "factor Q"), "E202"),
        ('event merger\n  de "Fusion"\n  en "Merger"\n' + factor("1"), "E114"),
    ],
)
def test_static_checks(rules, code):
    assert house.fault(rules).code == code


def test_a_run_holds_each_factor_against_the_checks():
    rules = factor("ratio - 2") + halving() + 'check positive\n  require R > 0 else "R is {{ R }}"\n'
    assert house.results("new_strike", rules, type=["option"]) == ["20.00"]
    error = house.refused(rules, **SERIES)
    assert error.code == "E705"
    assert "R is 0" in error.message


def test_a_run_refuses_a_division_by_zero():
    assert house.refused(factor("1 / (ratio - 2)") + halving(), **SERIES).code == "E701"


def test_sentence():
    assert (
        "Bei Futures wird der Faktor wie folgt berechnet und kaufmännisch auf vier Dezimalstellen gerundet: "
        "R = 1 / (Verhältnis + 1) Faktor für Futures 0,3333"
    ) in house.said(RULES, "de", **SERIES)
    assert (
        "For futures, the factor will be calculated as follows and rounded half up to four decimal places: "
        "R = 1 / (ratio + 1) Factor for futures 0.3333"
    ) in house.said(RULES, "en", **SERIES)


def test_the_draft_leaves_out_the_factor_of_a_type_that_is_not_there():
    assert "0.3333" not in house.said(RULES, "en", type=["option"])


def test_an_unconfirmed_one_is_listed_only_where_it_is_used():
    rules = RULES.replace("    certainty stated\n", "")
    assert house.job(rules, **SERIES).evaluation.unconfirmed()
    assert not house.job(rules, type=["option"]).evaluation.unconfirmed()


def test_explanation():
    text = house.explained(RULES, **SERIES)
    assert "where R = (1 / (ratio + 1) rounded half up to 4 places) = 0.3333 values 50.00 * 0.3333" in text
    assert "values 50.01 * 0.5000" in text


def test_mutants():
    assert house.mutated(RULES, **SERIES) >= {
        "factor R = 1 / (ratio - 1)",
        "factor R = 2 / (ratio + 1)",
        "for option",
    }


def test_round_trips():
    house.assert_tidy("event split\n  factor R = 1 / ratio\n" + factor("1", "round down to 2 places"))
