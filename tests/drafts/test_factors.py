"""Drafts where contract types have factors of their own, and the steps of a factor."""

from tests.drafts.small import SERIES, circular, clause, result, small, squeezed

FACTOR = "  factor R = (closing_price - amount) / closing_price\n    certainty stated\n"
OWN = FACTOR, FACTOR + "  factor R = amount / closing_price / 2\n    for futures\n    certainty stated\n"
PRICE = 'let price = closing_price * R\n  de "der Kurs"\n  en "price"\n  certainty stated'


def fee(*scope):
    return clause("fee", *scope, "set fee = price + 1", "round half up to 2 places")


def test_a_let_keeps_its_value_where_other_types_have_their_own_factor():
    assert "Der Kurs beträgt EUR 25,00." in circular(small(OWN, PRICE, fee("for option")))


def test_a_let_has_a_value_for_each_factor():
    rules = small(OWN, PRICE, fee())
    options, futures = circular(rules).split("\nFutures\n")
    assert "Der Kurs beträgt EUR 25,00." in options and "Der Kurs beträgt EUR 12,50." in futures
    assert "Kurs EUR 25,00 für Optionen und EUR 12,50 für Futures" in squeezed(result(rules))


def test_a_factor_that_no_contract_uses_is_left_out():
    text = squeezed(circular(small(OWN), series=SERIES[3:]))
    assert "0,25000000" in text and "Der Schlusskurs beträgt EUR 50,00." in text
    assert "0,50000000" not in text and "−" not in text


def test_a_step_that_adds_nothing_gets_no_number():
    lets = ("cum = closing_price", "same = cum", "rest = same - amount")
    steps = "".join(f'  let {each}\n    step "S"\n' for each in lets)
    text = circular(small((FACTOR, f"{steps}  factor R = rest / same\n    certainty stated\n")))
    assert "S2 = S1 − Betrag" in text and "S3" not in text


def test_a_quotient_of_a_factor_is_given_approximately():
    rules = small(OWN, PRICE.replace("* R", "* R / 3"), fee("for option"))
    assert "Der Kurs beträgt rund EUR 8,33333333." in circular(rules)
