"""Documents follow what becomes of the series."""

import pytest

from ecrules import EcrulesError
from tests.drafts.small import SERIES, circular, clause, codes, exemption, job, result, small, squeezed

SMALL_AMOUNT = exemption("small_amount", "in payout", "when amount <= 0.6 * closing_price")
UNHELD = exemption(
    "unheld",
    "when sum(open_interest) per product = 0",
    'de "Wenn {{ condition }}, bleibt es, wie es ist.", reason "mangels Bestand"',
    'en "If {{ condition }}, it stays as it is.", reason "for lack of holdings"',
)
NO_POSITIONS = [row.replace(",7,", ",0,") for row in SERIES]


def has_procedure(text):
    return any(word in text for word in ("R-Faktor", "multipliziert", "Orders"))


def test_a_kind_without_rules_gets_a_notice():
    rules, inputs = small(), {"kind": "renaming", "terms": ""}
    why = "nicht angepasst. Für diese Kapitalmaßnahme ist keine Anpassung vorgesehen."
    assert f"Die Kontrakte werden {why}" in circular(rules, **inputs)
    assert f"Die Kontrakte wurden {why}" in result(rules, **inputs)
    assert not has_procedure(circular(rules, **inputs))
    assert job(rules, **inputs).adjustments["status"] == ["unchanged"] * 5


def test_an_exemption_of_all_series_gives_its_reason_and_values():
    rules = small(SMALL_AMOUNT)
    why = "nicht angepasst, weil der Betrag nicht über 0,6 × Schlusskurs liegt."
    for text, verb in ((circular(rules), "werden"), (result(rules), "wurden")):
        assert text.count(f"Die Kontrakte {verb} {why}") == 1
        assert "EUR 25,00" in text and "EUR 50,00" in text and not has_procedure(text)
    assert job(rules).adjustments["status"] == ["exempt"] * 5


def test_before_the_close_the_exemption_is_a_condition():
    text = circular(small(SMALL_AMOUNT), terms="amount = 25")
    assert "Wenn der Betrag nicht über 0,6 × Schlusskurs liegt, entfällt die Anpassung." in text
    assert has_procedure(text) and "werden nicht angepasst" not in text


def test_the_notice_needs_no_place_in_the_layout():
    rules = small(SMALL_AMOUNT, ('"Circular"\n  show outcome', '"Circular"'))
    assert "Die Kontrakte werden nicht angepasst, weil" in circular(rules)


def test_an_action_for_exempt_series_stays_in_the_notice():
    rules = small(SMALL_AMOUNT, ("  at evening", "  also when exempt\n  at evening"))
    assert "Die Orders werden am Vorabend gelöscht." in circular(rules)


def test_an_exemption_of_one_type_leaves_the_others_their_procedure():
    text = circular(small(exemption("dear", "for futures", "when closing_price > 10")))
    assert "Dividenden-Futures entfällt die Anpassung, weil der Schlusskurs über EUR 10,00 liegt." in text
    assert "auf vier Stellen" in text and "auf drei Stellen" not in text


def test_open_interest_decides_only_after_the_close_and_for_all_series():
    rules, notice = small(UNHELD), "Die Kontrakte werden nicht angepasst."
    assert notice in circular(rules, series=NO_POSITIONS)
    assert notice not in circular(rules, series=NO_POSITIONS, terms="amount = 25")
    assert circular(rules, series=[*SERIES[:3], *NO_POSITIONS[3:]]) == circular(rules)


@pytest.mark.parametrize(
    "edit",
    [
        ("for futures\n  set", "for future\n  set"),
        clause("kept", "exception to future_size", "for dividend_future", "keep contract_size"),
    ],
)
def test_a_series_that_no_rule_moves_is_unchanged(edit):
    assert job(small(edit)).adjustments["status"] == ["adjusted"] * 4 + ["unchanged"]


def test_an_unchanged_product_gets_no_action_that_is_for_adjusted_ones():
    run = job(
        small(("for futures\n  set", "for future\n  set"), ("\n  at ", "\n  only when adjusted\n  at "))
    )
    assert run.actions["product"] == ["OPT", "FUT"]


def test_exempt_products_are_named():
    rules = small(UNHELD)
    assert "DIV wurde mangels Bestand nicht angepasst." in result(
        rules, series=[*SERIES[:4], NO_POSITIONS[4]]
    )
    text = result(rules, series=[*SERIES[:3], *NO_POSITIONS[3:]])
    assert "FUT und DIV wurden mangels Bestand nicht angepasst." in text and "folgenden Serien" not in text


def test_exempt_series_are_listed_and_their_product_is_not_called_exempt():
    text = result(small(exemption("minis", "when mini")))
    adjusted, _, exempt = text.partition("Die folgenden Serien wurden nicht angepasst:")
    assert "OPT 18.12.2099 Put 8,30" in squeezed(exempt)
    assert "8,30" not in adjusted and "22,05" in adjusted and "OPT wurde" not in text


def test_figures_without_a_table_are_added_to_the_result_notice():
    text = squeezed(result(small(clause("fee", "for future", "set fee = 0.37"))))
    assert "Call 44,10 0 1 100,0000 200,0000" in text
    assert "Gebühr" in text and "FUT 18.12.2099 100,000 200,000 0,37" in text
    assert "DIV 18.12.2099 1000,000 2000,000" in text
    assert text.count("22,05") == 1


def test_series_that_a_table_leaves_out_are_added_too():
    assert "15,28" in result(small(("when not exempt", "when not flexible")))


REFUSED = {
    "clash": (
        "E302",
        clause("cheap", "exception to strike", "when strike < 10", "keep strike"),
        clause("dear", "exception to strike", "when strike > 5", "set strike = strike + 1"),
    ),
    "division by zero": (
        "E701",
        clause("fee", "for option", "set fee = strike / version", "round up to 2 places"),
    ),
    "requirement": ("E705", 'check floor\n  for option\n  require new_strike > 5 else "too low"'),
    "below a bound": ("E708", ("strike * R", "strike - 10")),
    "on an open bound": ("E708", ("/ R\n  round half up to 3", "* 0\n  round half up to 3")),
    "carried below a bound": ("E708", "carry open_interest = open_interest - 8"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_circular_refuses_what_adjusting_refuses(name):
    code, *edits = REFUSED[name]
    rules = small(*edits)
    with pytest.raises(EcrulesError) as adjusting:
        list(job(rules).adjustments)
    with pytest.raises(EcrulesError) as drafting:
        circular(rules)
    assert set(codes(adjusting.value.diagnostics)) == {code}
    assert str(drafting.value) == str(adjusting.value)


def test_a_clash_is_refused_before_the_close_too():
    with pytest.raises(EcrulesError, match="E302"):
        circular(small(*REFUSED["clash"][1:]), terms="amount = 25")


def test_a_result_on_a_closed_bound_is_fine():
    assert job(small(("strike * R", "strike - 8.30"))).adjustments["new_strike"][1] == "0.00"


def test_a_sum_over_a_computed_figure():
    rules = small(clause("fee", "for option", "set fee = sum(new_strike) per product"))
    assert job(rules).adjustments["fee"] == ["41.48"] * 3 + [""] * 2


@pytest.mark.parametrize(
    ("condition", "head", "version", "warnings"),
    [
        ("=", 'home_market = "XMIL"', "2", []),
        ("=", "", "1", ["W515"]),
        ("!=", "", "2", ["W515"]),
    ],
)
def test_an_absent_optional_text_equals_none(condition, head, version, warnings):
    lines = "exception to version", f'when home_market {condition} "XMIL"', "set version = version + 2"
    run = job(small('market XMIL\n  holidays "XECB"', clause("milan", *lines)), head=head)
    assert run.adjustments["new_version"][0] == version
    assert codes(run.warnings) == warnings and all("'milan'" in each.message for each in run.warnings)
