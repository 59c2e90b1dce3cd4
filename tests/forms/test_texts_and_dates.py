import pytest

from tests.forms import house
from tests.forms.house import clause, figure
from tests.support import OTHER_ISIN

RENAMED = clause("for option", 'set product = "NEU"')
NEW_ISIN = clause(f'set underlying_isin = "{OTHER_ISIN}"')
SERIES_CODE = house.column("code", "text, identifies series", "der Code", "code")
EARLIER = clause("set expiry = 2027-03-19")


def test_a_product_code():
    adjustments = house.job(RENAMED, type=["option", "future"]).adjustments
    assert adjustments["new_product"] == ["NEU", "MUS1"]
    assert adjustments["status"] == ["adjusted", "unchanged"]


def test_an_isin():
    assert house.results("new_underlying_isin", NEW_ISIN) == [OTHER_ISIN]


def test_an_isin_from_the_event():
    rules = '  term successor : isin\n    de "die Folge-ISIN"\n    en "next ISIN"\n'
    rules += clause("set underlying_isin = successor")
    assert house.results("new_underlying_isin", rules, ratio=f'2\nsuccessor = "{OTHER_ISIN}"') == [OTHER_ISIN]


def test_a_date():
    rules = clause("set expiry = min(expiry, ex_date + 2 trading days)")
    expiries = ["2024-06-17", "2024-06-18", "2030-12-20"]
    assert house.results("new_expiry", rules, expiry=expiries) == ["2024-06-17", "2024-06-18", "2024-06-18"]


def test_a_figure_may_be_a_text():
    rules = figure("text", 'set x = "high" if strike > 10 else "low"')
    assert house.results("x", rules, strike=["10.00", "10.01"]) == ["low", "high"]


def test_an_exception_may_keep_a_text():
    rules = RENAMED + clause("exception to own", "when strike > 10", "keep product", name="kept")
    assert house.results("new_product", rules, strike=["10", "11"]) == ["NEU", "MUS1"]


@pytest.mark.parametrize(
    "rules",
    [
        clause('set type = "future"'),
        clause("set product = 5"),
        clause('set strike = "5"'),
        clause("set expiry = strike"),
        clause('set product = "NEU"', "round up to 2 places"),
        clause("set expiry = ex_date", "round up to 0 places"),
    ],
)
def test_static_checks(rules):
    assert house.fault(rules).code == "E204"


@pytest.mark.parametrize(
    "rules", [clause('set underlying_isin = "XS0000000018"'), figure("isin", 'set x = "none"')]
)
def test_a_run_refuses_what_is_no_isin(rules):
    assert house.refused(rules).code == "E708"


def test_series_whose_texts_become_alike_are_warned_of():
    rules = SERIES_CODE + clause('set code = "NEU"')
    assert house.warnings(rules, product=["A", "A"], code=["X", "Y"]) == ["W707"]


def test_series_of_two_products_that_get_one_code_are_warned_of():
    assert house.warnings(SERIES_CODE + RENAMED, product=["A", "B"], code=["X", "X"]) == ["W707"]


@pytest.mark.parametrize(
    ("rules", "de", "en"),
    [
        (RENAMED, "Das Produkt wird in „NEU“ geändert.", "The product will be changed to “NEU”."),
        (
            NEW_ISIN,
            f"Die ISIN wird in „{OTHER_ISIN}“ geändert.",
            f"The ISIN will be changed to “{OTHER_ISIN}”.",
        ),
        (EARLIER, "auf den 19. März 2027 festgesetzt.", "The new expiry will be set to 19 March 2027."),
    ],
    ids=["text", "isin", "date"],
)
def test_sentence(rules, de, en):
    assert de in house.said(rules, "de")
    assert en in house.said(rules, "en")


def test_explanation():
    assert 'new_product = NEU formula "NEU" values "NEU" rounding none' in house.explained(RENAMED)
    assert "new_expiry = 2027-03-19 formula 2027-03-19" in house.explained(EARLIER)


def test_mutants():
    assert house.mutated(RENAMED) >= {"keep product", "for future"}
    assert house.mutated(EARLIER) >= {"set expiry = 2027-03-18", "set expiry = 2027-03-20"}


@pytest.mark.parametrize("formula", ['"A # B"', '"A" if b else "C"', "2027-03-19"])
def test_round_trips(formula):
    house.assert_round_trips(formula)
