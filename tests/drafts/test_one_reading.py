"""Sentences that could be taken in two ways, or for more series than they hold for."""

import pytest

from tests.drafts.small import circular, clause, small, squeezed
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
