"""The ex-day is Friday, 14 June 2024, unless a test says otherwise."""

import pytest

from tests.forms import house
from tests.forms.house import figure, halving

ECB = 'calendar\n  holidays "XECB"\n'
ZURICH = 'market XSWX\n  holidays "XSWX"\n'
HELSINKI = 'market XHEL\n  holidays "XHEL"\n'
PAYMENT = """
timing later = ex_date + 3 trading days

action pay
  at later
  de "Gezahlt wird {{ timing }}."
  en "Payment is {{ timing }}."
  certainty stated
"""


def dated(formula):
    return figure("date", f"set x = {formula}")


def counted(formula, calendars="", **given):
    (day,) = house.results("x", calendars + dated(formula), **given)
    return day


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("ex_date + 1 trading day", "2024-06-17"),
        ("ex_date + 6 trading days", "2024-06-24"),
        ("ex_date - 5 trading days", "2024-06-07"),
        ("ex_date + 0 trading days", "2024-06-14"),
        ("ex_date + 3 trading days - 1 trading day", "2024-06-18"),
        ("2024-06-15 + 1 trading day", "2024-06-17"),
        ("2024-06-16 - 1 trading day", "2024-06-14"),
        ("expiry - 1 trading day", "2030-12-19"),
    ],
)
def test_weekends_are_skipped(formula, expected):
    assert counted(formula) == expected


def test_the_count_may_be_a_column():
    days = house.results("x", dated("ex_date + lots trading days"), lots=["2", "-1", ""])
    assert days == ["2024-06-18", "2024-06-13", ""]


def test_easter_is_skipped():
    assert counted("ex_date + 1 trading day", ECB, ex_date="2024-03-28") == "2024-04-02"


def test_the_home_market_must_be_open_too():
    before_whitsun = {
        "formula": "ex_date + 1 trading day",
        "calendars": ECB + ZURICH,
        "ex_date": "2024-05-17",
    }
    assert counted(**before_whitsun) == "2024-05-20"
    assert counted(**before_whitsun, head='home_market = "XSWX"') == "2024-05-21"


@pytest.mark.parametrize(
    ("lines", "start", "expected"),
    [
        ('closed "2024-06-17"', "2024-06-14", "2024-06-18"),
        ('closed "2023-06-17"', "2024-06-14", "2024-06-17"),
        ('closed "06-17", "06-18"', "2024-06-14", "2024-06-19"),
        ('open "2024-06-15"', "2024-06-14", "2024-06-15"),
        ('open "05-01"', "2024-04-30", "2024-05-01"),
        ('closed "06-17"\n  open "2024-06-17"', "2024-06-14", "2024-06-17"),
        ('open "05-01"\n  closed "2024-05-01"', "2024-04-30", "2024-05-02"),
    ],
)
def test_open_and_closed_go_before_weekends_and_holidays(lines, start, expected):
    assert counted("ex_date + 1 trading day", f"{ECB}  {lines}\n", ex_date=start) == expected


def test_one_calendar_cannot_open_a_day_that_the_other_closes():
    calendars = f'{ECB}  open "2024-05-20"\n{ZURICH}'
    given = {"ex_date": "2024-05-17", "head": 'home_market = "XSWX"'}
    assert counted("ex_date + 1 trading day", calendars, **given) == "2024-05-21"


def test_an_opened_day_may_be_the_last_cum_day():
    assert counted("last_cum_date", f'{ECB}  open "2024-06-15"\n', ex_date="2024-06-17") == "2024-06-15"


def test_an_action_gets_its_day():
    assert house.job(halving() + PAYMENT).actions["date"] == ["2024-06-19"]


def warnings_in_helsinki(rules="", ex_date="1990-06-14", head="", **columns):
    return house.warnings(
        HELSINKI + rules + halving(), ex_date=ex_date, head=f'home_market = "XHEL"\n{head}', **columns
    )


def test_a_year_without_holiday_data_warns():
    assert warnings_in_helsinki() == ["W516"]
    assert warnings_in_helsinki(ex_date="2025-06-13") == []


def test_listing_days_of_that_year_ends_the_warning():
    assert warnings_in_helsinki('  closed "1990-06-22"\n') == []
    assert warnings_in_helsinki('  closed "06-22", "1991-06-21"\n') == ["W516"]


def test_a_given_last_cum_day_ends_the_warning_unless_a_timing_counts():
    assert warnings_in_helsinki(head="last_cum_date = 1990-06-13") == []
    assert warnings_in_helsinki(PAYMENT, head="last_cum_date = 1990-06-13") == ["W516"]


def test_a_clause_that_counts_in_a_year_without_data_warns():
    rules = dated("ex_date + 3 trading days")
    assert warnings_in_helsinki(rules, head="last_cum_date = 1990-06-13") == ["W516"]


@pytest.mark.parametrize(
    ("rules", "code"),
    [
        (dated("ex_date + 1.5 trading days"), "E204"),
        (dated("ex_date + 99999999 trading days"), "E204"),
        (dated("strike + 1 trading day"), "E204"),
        (dated("ex_date + strike trading days"), "E204"),
        (figure("price", "set x = ex_date + 1 trading day"), "E204"),
        (f'{ECB}  open "17.06."\n', "E101"),
        (f'{ECB}  open "13-01"\n', "E101"),
        (f'{ECB}  open "06-17"\n  closed "06-17"\n', "E112"),
    ],
)
def test_static_checks(rules, code):
    assert house.fault(rules).code == code


def test_a_day_that_does_not_exist_cannot_be_opened():
    assert house.fault(f'{ECB}  open "2027-06-31"\n').code == "E101"


@pytest.mark.parametrize("formula", ["ex_date + 3", "ex_date + 3 business days"])
def test_other_spellings_get_the_right_one(formula):
    assert "trading days" in house.fault(dated(formula)).hint


@pytest.mark.parametrize("given", [{"lots": ["99999999"]}, {"lots": ["1"], "expiry": ["2030-12"]}])
def test_a_run_refuses_what_cannot_be_counted(given):
    assert house.refused(dated("expiry + lots trading days"), **given).code == "E703"


def test_a_run_refuses_to_count_past_the_last_date():
    assert house.refused(dated("9999-12-31 + 1 trading day")).is_error


@pytest.mark.parametrize(
    ("rules", "de", "en"),
    [
        (
            dated("expiry - 1 trading day"),
            "Der Wert ist der erste Börsentag vor dem Verfall.",
            "The value is the first trading day before the expiry.",
        ),
        (
            dated("ex_date + 30 trading days"),
            "Der Wert ist der 30. Börsentag nach dem Ex-Tag.",
            "The value is the 30th trading day after the ex-date.",
        ),
        (
            halving() + PAYMENT,
            "Gezahlt wird am dritten Börsentag nach dem Ex-Tag.",
            "Payment is on the third trading day after the ex-date.",
        ),
    ],
    ids=["ordinal", "many", "timing"],
)
def test_sentence(rules, de, en):
    assert de in house.said(rules, "de")
    assert en in house.said(rules, "en")


def test_explanation():
    text = house.explained(dated("ex_date + lots trading days"), lots=[2])
    assert "x = 2024-06-18 formula ex_date + lots trading days values 2024-06-14 + 2 trading days" in text


def test_mutants():
    assert house.mutated(halving() + PAYMENT) >= {
        "timing later = ex_date + 4 trading days",
        "timing later = ex_date - 3 trading days",
        "timing later = last_cum_date + 3 trading days",
    }


@pytest.mark.parametrize(
    "formula",
    [
        "ex_date - 1 trading day",
        "ex_date + 3 trading days - 2 trading days",
        "ex_date + (a + 1) trading days",
        "min(a, b) + 2 trading days < c",
        "day + days trading days",
        "trading - trading trading days",
    ],
)
def test_round_trips(formula):
    house.assert_round_trips(formula)


def test_a_calendar_keeps_its_layout():
    house.assert_tidy(f'{ECB}  closed "12-24", "12-31"\n  open "2027-05-17"\n')
