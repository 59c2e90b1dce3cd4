"""A text is flagged where the rules behind it behave differently, and nowhere else."""

import pytest

from tests.edits.bundled import block, codes, edited, job, said, stated
from tests.support import ROOT, ecrules

MARK = "[zu prüfen: Regel geändert]"
PAYMENT = "set equalization_payment = settlement_price *"
TINY = stated("exemption tiny", "when R > 0.94 and R < 1.05")
RENAMED_FACTOR = (
    'de "der R-Faktor",',
    'de "das Anpassungsverhältnis", genitive "des Anpassungsverhältnisses",',
)


@pytest.mark.parametrize(
    "edit",
    [
        block(
            "contract micro", "like future", 'de "der Micro-Future", plural "die Micro-Futures"', 'en "micro"'
        ),
        TINY,
        stated("exemption swiss", 'when home_market = "XSWX"'),
        stated(
            "clause swiss", "replaces settlement_price", 'when home_market = "XSWX"', "round up to 1 place"
        ),
        ("set settlement_price = settlement_price * R", "set settlement_price = R * settlement_price"),
        ("clause future_size", "clause size_of_futures"),
    ],
    ids=["type", "whole event", "market", "rounding", "order", "name"],
)
def test_no_flag(edit):
    assert "W407" not in codes(edited(edit))


def test_a_flag_shows_both_rules_and_marks_only_the_drafts_that_differ():
    formula = "set settlement_price = settlement_price * R + 0.01"
    rules = edited(stated("clause later", "replaces settlement_price", "from 2027-01-01", formula))
    assert not codes(rules)
    formula = "set settlement_price = settlement_price - 0.01"
    rules = edited(stated("clause later", "replaces settlement_price", "from 2027-01-01", formula))
    (flag,) = rules.warnings
    assert "from 2027-01-01" in flag.message
    assert "set settlement_price = settlement_price * R" in flag.hint and formula in flag.hint
    assert f"Dividenden mit dem R-Faktor multipliziert. {MARK}" in said(job(rules))
    assert MARK not in said(job(rules, "2026-12-30"))


def test_the_basis_of_amounts_follows_their_formula():
    assert "lauten auf EUR, gelten je Kontrakt" in said(job(edited()), "result")
    assert "je Kontrakt" not in said(job(edited((PAYMENT, f"{PAYMENT} open_interest *"))), "result")
    assert f"als Prämie gebucht. {MARK}" in said(job(edited((PAYMENT, f"{PAYMENT} 1.1 *"))), "result")


def test_a_sentence_names_the_types_for_which_it_still_holds():
    kept = stated("clause kept", "exception to settlement_price", "for future", "keep settlement_price")
    assert "Bei Dividenden-Futures gilt: Die Variation Margin" in said(job(edited(kept)))


def test_a_renamed_noun_is_declined_and_its_old_uses_are_flagged():
    rules = edited(RENAMED_FACTOR)
    assert "gilt dasselbe Anpassungsverhältnis wie" in said(job(rules))
    assert set(codes(rules)) == {"W414"} and len(rules.warnings) > 3


def test_an_exemption_of_the_event_gives_its_reason_and_the_factor():
    result = said(job(edited(TINY)), "result")
    assert "weil der R-Faktor über 0,94 und unter 1,05 liegt" in result and "0,95000000" in result


def test_open_interest_reads_as_german():
    words = 'de "Die Serien werden {{ timing }} gelöscht."', 'en "The series will be deleted {{ timing }}."'
    action = stated("action delete", "for option", "when open_interest = 0", "at after_close", *words)
    assert "Bei Serien ohne offene Positionen gilt: Die Serien" in said(job(edited(action)))


def test_a_class_of_some_types_and_a_quotient_read_as_german():
    flexible = stated("exemption flexible_options", "for option", "when flexible")
    assert "Bei flexiblen Serien unter den Aktienoptionen entfällt" in said(job(edited(flexible)))
    small = stated("exemption small", "in special_dividend", "when special_dividend / closing_price < 6%")
    expected = "weil der Quotient aus der Sonderdividende und dem Schlussauktionspreis unter 6 % liegt"
    assert expected in said(job(edited(small)), "result")


def test_a_kept_size_leaves_no_sentence_on_its_rounding_or_on_lepos():
    kept = stated("clause kept", "exception to option_size, lepo_size, whole_shares", "keep contract_size")
    text = said(job(edited(kept)))
    assert "neue Kontraktgröße gesondert" not in text and "Runden der Kontraktgröße" not in text


@pytest.mark.parametrize(
    ("formula", "is_flagged"),
    [("min({}, 1)", False), ("abs({})", True), ("-({})", True)],
)
def test_who_pays_hangs_on_the_sign_alone(formula, is_flagged):
    old = "settlement_price * (new_contract_size * R - contract_size)"
    rules = edited((f"= {old}", f"= {formula.format(old)}"))
    assert (f"an den Inhaber. [unbestätigt] {MARK}" in said(job(rules), "result")) == is_flagged
    assert f"als Prämie gebucht. {MARK}" in said(job(rules))


def test_a_reason_keeps_its_terms_although_they_are_at_their_default():
    rules = edited(stated("exemption plain", "for option in capital_repayment", "when not consolidated"))
    made = job(rules, terms="repayment = 2\nclosing_price = 50", kind="capital_repayment")
    assert "Aktien im Umtauschverhältnis gleich der Zahl der neuen Aktien" in said(made, "result")


def test_series_of_a_class_and_a_type_with_a_limit():
    rules = edited(stated("exemption idle", "for option", "when flexible and strike < 100"))
    assert "Bei flexiblen Serien mit einem Basispreis unter EUR 100,00 in Aktienoptionen" in said(job(rules))


def test_a_noun_of_one_kind_is_watched_although_another_kind_has_it_too():
    old = 'de "die Barzahlung"\n    en "cash payment"\n    help "Cash per old share."\n  term bidder_price'
    assert "W414" in codes(edited((old, old.replace("Barzahlung", "Barkomponente"))))


def test_an_exception_that_spares_lepos_flags_no_text_on_them():
    lines = "exception to option_size, lepo_size, whole_shares", "when not lepo", "set contract_size = 100"
    assert not [
        each for each in edited(stated("clause fixed", *lines)).warnings if "lepo_size" in each.message
    ]


def test_mending_a_renamed_noun_needs_no_new_translation():
    heading = '  de "R-Faktor-Methode"', '  de "Verhältnismethode"'
    assert set(codes(edited(RENAMED_FACTOR, heading))) == {"W414"}
    assert codes(edited(heading)) == ["W413"]


def test_a_factor_that_converts_as_before_flags_no_text_on_the_conversion():
    old = "  factor R = ex_price / reference_price\n"
    new = "  factor R = (closing_price - special_dividend * to_pence / cash_rate) / closing_price\n"
    assert not codes(edited((old, new)))
    assert codes(edited((old, new.replace(" / cash_rate", "")))) == ["W407"]


def test_a_draft_without_a_day_has_no_gap():
    assert (
        "W410"
        not in ecrules("circular", ROOT / "rules/tests/offer.toml", ROOT / "rules/tests/inventory.csv").stderr
    )
