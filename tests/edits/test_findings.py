"""What `check` finds without a series, and what it leaves alone."""

import random
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

from ecrules import EcrulesError
from ecrules.language.loading.compiling import compile_rules
from tests.edits.bundled import block, codes, edited, job, run_warnings, stated
from tests.forms import house
from tests.support import FUTURE, OPTION

FEE = '\nfigure fee : price\n  de "die Gebühr"\n  en "fee"\n'


def findings(*scopes, more=""):
    clauses = [house.clause(*scope, "set fee = 1", name=f"c{number}") for number, scope in enumerate(scopes)]
    text = house.BASE.replace("language 2", "language 3") + FEE + more + "".join(clauses)
    return [
        each
        for each in compile_rules({"house.ecr": text}, Path("rules"), "rules/").warnings
        if each.code != "W408"
    ]


@pytest.mark.parametrize(
    ("scopes", "code", "example"),
    [
        ([["for future before 2027-04-27"], ["for future from 2027-04-28"]], "W306", "27 April 2027"),
        ([["when strike < 10"], ["when strike > 10"]], "W306", "strike = 10"),
        ([["when strike <= 10"], ["when strike >= 10"]], "W305", "strike = 10"),
        ([["when lots < 5"], ["when lots > 5"]], "W306", "lots = 5"),
        ([["when strike < 5 and strike > 10"]], "W211", "never"),
        ([["when size > 0"]], "W211", "always"),
        ([["when cheap and strike > 10"]], "W211", "never"),
        ([["from 2027-01-01", "when ex_date < 2026-01-01"]], "W211", "never"),
    ],
)
def test_a_finding_has_its_example(scopes, code, example):
    (finding,) = findings(*scopes, more="let cheap = strike < 5\n")
    assert finding.code == code and example in finding.message


@pytest.mark.parametrize(
    "scopes",
    [
        [["when strike < 10"], ["when strike >= 10"]],
        [["when lots <= 5"], ["when lots >= 6"]],
        [["until 2027-04-27"], ["from 2027-04-28"]],
        [["for option when strike < 10"], ["for future when strike > 5"]],
        [["when strike * strike < 4"], ["when strike > 5"]],
    ],
)
def test_silence(scopes):
    assert not findings(*scopes)


# Each limit is a whole number up to 4, so the halves up to 5 stand for all values.
STRIKES, LOTS, TYPES = [Fraction(half, 2) for half in range(11)], range(-1, 6), ("option", "future")
SERIES = [
    {"strike": strike, "lots": lots, "type": type} for strike, lots, type in product(STRIKES, LOTS, TYPES)
]


def condition(chance, depth=2):
    """It reads the same in Python, but for the equals sign."""
    if depth and chance.random() < 0.6:
        joined = f" {chance.choice(['and', 'or'])} ".join(condition(chance, depth - 1) for _ in range(2))
        return f"{chance.choice(['', '', 'not '])}({joined})"
    if chance.random() < 0.15:
        return f'type = "{chance.choice(TYPES)}"'
    relation = chance.choice(["<", "<=", ">", ">=", "=", "!="])
    return f"{chance.choice(['strike', 'lots'])} {relation} {chance.randrange(5)}"


def meeting(text):
    code = compile(text.replace(" = ", " == "), "", "eval")
    return {number for number, series in enumerate(SERIES) if eval(code, {}, series)}


def test_the_findings_agree_with_brute_force():
    chance, seen = random.Random(24), set()
    for _ in range(80):
        conditions = condition(chance), condition(chance)
        first, second = map(meeting, conditions)
        try:
            found = findings(*([f"when {each}"] for each in conditions))
        except EcrulesError as error:
            found = error.diagnostics
        overlaps = any(each.code in ("W305", "E302") for each in found)
        assert overlaps == bool(first & second), conditions
        if any(each.code == "W306" for each in found):
            assert len(first | second) < len(SERIES), conditions
        constant = [each.message.split("'")[1:3] for each in found if each.code == "W211"]
        for text, verdict in constant:
            assert len(meeting(text)) == (len(SERIES) if "always" in verdict else 0), text
        if {len(first), len(second)} & {0, len(SERIES)} and not any(each.is_error for each in found):
            assert constant, conditions
        seen.update(each.code for each in found)
    assert seen >= {"W211", "W305", "W306"}


def test_a_price_is_not_compared_with_a_percentage():
    with pytest.raises(EcrulesError, match=r"5% \* closing_price"):
        edited(stated("exemption small", "in special_dividend", "when special_dividend < 5%"))


def test_a_rounding_that_another_clause_overrides():
    lines = "replaces option_size", "from 2027-01-01", "round half up to 2 places"
    assert codes(edited(stated("clause later", *lines))) == ["W307"]


def test_a_text_rewritten_in_one_language():
    assert codes(edited(("dem Report RPTCA752", "dem Report RPTCA760"))) == ["W413"]
    assert not codes(
        edited(("dem Report RPTCA752", "dem Report RPTCA760"), ("Report RPTCA752", "Report RPTCA760"))
    )


def test_a_section_that_nothing_shows_is_checked_all_the_same():
    text = "paragraph", "  claims nothing", '  de "Am {{ last_cum_dat }}."', '  en "On {{ last_cum_date }}."'
    with pytest.raises(EcrulesError, match="last_cum_dat'"):
        edited(block("section notes", *text))


@pytest.mark.parametrize(
    ("edit", "product"),
    [
        (("set strike = strike * R", "set strike = strike / R"), "MUS goes"),
        (("set strike = strike * R", "set strike = strike * R + 0.50"), "MUS goes"),
        (
            ("set settlement_price = settlement_price * R", "set settlement_price = settlement_price"),
            "MUSF goes",
        ),
    ],
)
def test_a_change_of_value_that_rounding_does_not_explain(edit, product):
    assert product in run_warnings(job(edited(edit)))


def test_a_coarser_rounding_explains_more():
    coarse = stated("clause later", "replaces strike", "round down to a multiple of 5")
    assert "contract's value" not in run_warnings(job(edited(coarse)))


@pytest.mark.parametrize(("sign", "expected"), [("+", ["W416", "W416"]), ("-", [])])
def test_a_timing_whose_words_point_the_other_way(sign, expected):
    words = 'de "am Börsentag vor dem Ex-Tag um 12:00 Uhr"', 'en "on the day before the ex-date"'
    assert codes(edited(block(f"timing early = ex_date {sign} 1 trading day", *words))) == expected


def test_the_value_is_checked_in_a_large_inventory():
    options = [OPTION.replace("44.00", f"{number}.00") for number in range(1, 70_000)]
    rules = edited(("set settlement_price = settlement_price * R", "set settlement_price = settlement_price"))
    assert "MUSF goes" in run_warnings(job(rules, series=[*options, FUTURE]))


@pytest.mark.parametrize(("start", "expected"), [("26", ["W305"]), ("27", []), ("28", ["W306"])])
def test_texts_whose_dates_just_miss_each_other(start, expected):
    text = "paragraph", "  claims nothing", '  de "Ein Hinweis."', '  en "A note."'
    old = block("section old", "part of futures", "before 2027-04-27", *text)
    assert (
        codes(edited(old, block("section new", "part of futures", f"from 2027-04-{start}", *text)))
        == expected
    )
