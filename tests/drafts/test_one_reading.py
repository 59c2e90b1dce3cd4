"""Sentences that could be taken in two ways, or for more series than they hold for."""

import pytest

from tests.drafts.small import circular, clause, exemption, small, squeezed
from tests.drafts.test_sentences import FLEXIBLE, PUTS, RATE, fee, second_version


def test_a_rounding_below_another_exception_repeats_its_formula():
    mini = clause("minis", "exception to strike, flex", "when mini", "round down to 1 place")
    text = circular(small(FLEXIBLE, mini))
    assert "Bei flexiblen Serien wird der neue Basispreis abweichend auf vier Stellen gerundet." in text
    assert "Bei Mini-Serien wird der Basispreis mit dem R-Faktor multipliziert und auf eine Stelle" in text


OWN_WORDS = clause(
    "flex",
    "exception to strike",
    "when flexible",
    "round half up to 4 places",
    'de "Flexible Basispreise werden {{ rounding }}."',
    'en "Flexible strikes are {{ rounding }}."',
    "about change of flex",
)


@pytest.mark.parametrize("earlier", [FLEXIBLE, OWN_WORDS])
def test_clauses_with_one_condition_make_one_sentence(earlier):
    text = circular(small(earlier, clause("x", "exception to strike, flex", "when flexible", "keep strike")))
    assert text.count("Bei flexiblen Serien bleibt der Basispreis unverändert.") == 1
    assert text.lower().count("flexib") == 1


def test_the_words_of_one_exception_do_not_stand_for_a_combination():
    text = squeezed(circular(small(OWN_WORDS, clause(*PUTS, "set strike = strike + 1"))))
    assert text.count("Flexible Basispreise") == 1
    assert "Puts handelt, wird der Basispreis um EUR 1,00 erhöht und auf vier Stellen gerundet." in text


def test_several_excluded_values_are_neither_and_nor():
    rules = second_version("not (strike is one of (2.5, 10))")
    assert "Wenn der Basispreis weder EUR 2,50 noch EUR 10,00 entspricht," in circular(rules)
    assert "If the strike is neither EUR 2.50 nor EUR 10.00," in circular(rules, "en")


@pytest.mark.parametrize(
    ("formula", "shown"),
    [("strike * R * (-(-2))", "Basispreis × R-Faktor × 2"), ("strike * R - (-strike)", "− (− Basispreis)")],
)
def test_no_sign_follows_another(formula, shown):
    assert shown.replace(" ", "") in circular(small(fee(formula))).replace(" ", "")


def test_the_values_behind_a_table_follow_it():
    text = squeezed(circular(small(RATE, fee("strike * rate if flexible else 1"))))
    assert "• Die Gebühr wird nach der folgenden Tabelle" in text
    assert "in allen anderen Fällen EUR 1,00 Der Gebührensatz beträgt 0,015." in text


def test_a_carried_value_yields_to_a_clause():
    text = circular(small("carry contract_size = 100"))
    assert "die Anpassung diesen Wert nicht ändert, wird die Kontraktgröße auf 100 festgesetzt." in text


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        ("carry flexible = no", "• Das Merkmal „flexible Serie“ entfällt."),
        ("carry in_cash = yes", "• Das Merkmal „Barausgleich“ wird vergeben."),
        ("carry expiry = 2099-03-19", "• Der Verfall wird auf den 19. März 2099 festgesetzt."),
        (clause("plain", "when mini", "set in_cash = no"), "entfällt das Merkmal „Barausgleich“."),
    ],
)
def test_a_flag_or_a_date_is_set(rule, sentence):
    assert sentence in circular(small(rule))


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("abs(strike - 10) < 5", "Wenn der Absolutbetrag (Basispreis − 10) unter"),
        ("strike > min(closing_price, 10)", "über dem Minimum (Schlusskurs; 10) liegt"),
        ("expiry > max(ex_date, 2030-01-02)", "nach dem spätesten Termin (Ex-Tag; 2. Januar 2030) liegt"),
        ("expiry > ex_date + 100 trading days", "nach dem 100. Börsentag nach dem Ex-Tag liegt"),
        ("any(mini) per product", "Wenn es im selben Produkt Mini-Serien gibt"),
        ("any(mini) per expiry", "Wenn es bei demselben Verfall Mini-Serien gibt"),
        ("mini or open_interest = 0", "oder die offenen Positionen der jeweiligen Serie gleich 0 sind"),
        (
            'sum(strike where not mini and call_put = "C") per product > 1',
            "(soweit es sich um Calls handelt und es sich nicht um Mini-Serien handelt)",
        ),
    ],
)
def test_the_german_of_a_condition(condition, words):
    assert words in circular(second_version(condition))


def action(timing, *lines, words="{{ timing }}"):
    head = f"timing later = {timing}\naction halt\n  for option\n  at later"
    return small(
        "\n  ".join([head, *lines, f'de "Es gilt {words}."', f'en "It is {words}."', "certainty stated"])
    )


@pytest.mark.parametrize(
    ("timing", "words"),
    [
        (
            "max(2026-07-01, ex_date + 5 trading days)",
            "am fünften Börsentag nach dem Ex-Tag, frühestens am 1. Juli",
        ),
        ("min(ex_date, 2026-07-01)", "am Ex-Tag, spätestens am 1. Juli"),
    ],
)
def test_a_timing_with_a_limit(timing, words):
    assert f"Es gilt {words} 2026." in circular(action(timing))


def test_a_detail_that_differs_within_a_product():
    rules = action("ex_date", "with lot = 1 if mini else 2", words="{{ lot }}")
    assert "Es gilt je nach Serie 2 oder 1." in circular(rules)


def test_an_exemption_says_that_it_is_for_the_series_concerned():
    text = circular(small(exemption("empty", "when sum(open_interest) per (product, expiry) = 0")))
    assert "bestehen, entfällt die Anpassung für die betreffenden Serien." in text
    assert "Bei Mini-Serien entfällt die Anpassung." in circular(small(exemption("minis", "when mini")))
