import pytest

from tests.forms import house
from tests.forms.house import clause, halving


def contract(name, like):
    return (
        f"contract {name}\n  like {like}\n"
        '  de "die Wochenoption", plural "die Wochenoptionen"\n'
        '  en "weekly option", plural "weekly options"\n'
    )


WEEKLY = contract("weekly", "option")
SERIES = {"type": ["weekly", "option", "future"], "strike": ["10.19"] * 3}
RULES = WEEKLY + halving("for option")
DIFFERING = RULES + clause("exception to halving", "for weekly", "round down to 1 place")


@pytest.mark.parametrize(
    ("scope", "expected"),
    [
        ("for option", ["5.10", "5.10", "10.19"]),
        ("for weekly", ["5.10", "10.19", "10.19"]),
        ("for listed", ["5.10", "5.10", "10.19"]),
        ('when type = "option"', ["5.10", "5.10", "10.19"]),
        ('when type != "option"', ["10.19", "10.19", "5.10"]),
        ('when type is one of ("option", "future")', ["5.10", "5.10", "5.10"]),
    ],
)
def test_whatever_names_the_model_takes_it_in(scope, expected):
    assert (
        house.results("new_strike", f"group listed = option\n{WEEKLY}{halving(scope)}", **SERIES) == expected
    )


def test_likeness_is_handed_on():
    assert house.results("new_strike", RULES + contract("daily", "weekly"), type=["daily"]) == ["20.00"]


def test_an_exception_lets_it_differ():
    assert house.results("new_strike", DIFFERING, **SERIES) == ["5.0", "5.10", "10.19"]


def test_it_takes_the_actions():
    action = 'timing day = ex_date\naction relist\n  for option\n  at day\n  de "Neu."\n  en "New."\n'
    assert house.job(WEEKLY + halving() + action, **SERIES).actions["product"] == ["MUS0", "MUS1"]


def test_it_takes_the_exemptions():
    exemption = "exemption small\n  for option\n  when strike < 20\n"
    assert house.results("status", WEEKLY + halving() + exemption, **SERIES) == [
        "exempt",
        "exempt",
        "adjusted",
    ]


def test_a_run_refuses_a_series_without_a_column_that_the_model_needs():
    rules = RULES + house.column("tick", "price, needed for option")
    assert house.refused(rules, type=["weekly", "future"], tick=["", ""]).code == "E609"


@pytest.mark.parametrize(
    ("rules", "code"),
    [
        (contract("weekly", "nothing"), "E202"),
        ("group listed = option\n" + contract("weekly", "listed"), "E202"),
        (contract("weekly", "weekly"), "E206"),
        (WEEKLY + "  like future\n", "E112"),
        (RULES + clause("for weekly", "keep strike"), "E302"),
    ],
)
def test_static_checks(rules, code):
    assert house.fault(rules).code == code


def test_sentence():
    assert "Bei Optionen und Wochenoptionen wird der Basispreis" in house.said(RULES, "de", **SERIES)
    assert "For options and weekly options, the strike price" in house.said(RULES, "en", **SERIES)


def test_the_sentence_of_an_exception():
    de, en = (house.said(DIFFERING, language, **SERIES) for language in ("de", "en"))
    assert (
        "Bei Wochenoptionen wird der Basispreis mit dem Faktor multipliziert und auf eine Dezimalstelle" in de
    )
    assert "For weekly options, the strike price will be multiplied by the factor and rounded down" in en


def test_a_condition_on_the_type_does_not_ask_for_two_types_at_once():
    text = house.said(WEEKLY + halving('when type = "option"'), "en", type=["weekly", "future"])
    assert "For weekly options, the strike price" in text


def test_explanation():
    text = house.explained(DIFFERING, type=["weekly"])
    assert "(weekly)" in text
    assert "rounding down to 1 place clause halving" in text
    assert "exception own" in text


def test_a_mutant_deletes_the_likeness():
    texts = [each.apply(house.BASE + RULES) for each in house.all_mutants(house.rulebook(RULES))]
    (without,) = [text.removeprefix(house.BASE) for text in texts if "like" not in text]
    assert house.results("new_strike", without, **SERIES) == ["10.19", "5.10", "10.19"]


def test_each_mutant_changes_something():
    assert house.mutated(RULES, **SERIES)


def test_mutants_of_its_own_clauses():
    assert "for option" in house.mutated(WEEKLY + halving("for weekly"), **SERIES)


def test_round_trips():
    house.assert_tidy(WEEKLY)
    house.assert_tidy(contract("like", "like"))
