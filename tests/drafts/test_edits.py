"""Edits as a specialist makes them, on the rules of release 1 and on today's.

Today's wording is free to change, so only figures, codes, marks and key words are asserted.
"""

import re

import pytest

from ecrules import EcrulesError
from ecrules.job_files import open_job
from ecrules.language.loading.phrasebook import phrase_wording
from tests.drafts.small import changed, clause, codes, compiled, exemption, text_of
from tests.support import FUTURE, ISIN, OPTION, RELEASE_1_TEXTS, RULE_TEXTS, event, inventory

SERIES = (
    OPTION,
    f"MUS,option,{ISIN},2099-03-20,P,31.70,0,100,1.10,5,yes,no",
    f"MUS,option,{ISIN},2099-12-18,C,0.01,0,100,39.90,5,no,yes",
    FUTURE,
    f"MUSD,dividend_future,{ISIN},2099-12-18,,,,1000,1.3000,9,no,no",
)
DIVIDEND = "special_dividend = 4\nclosing_price = 40"  # R is 0.9
FEE = 'figure fee : price\n  de "die Gebühr"\n  en "fee"'


@pytest.fixture(params=[RELEASE_1_TEXTS, RULE_TEXTS], ids=["release 1", "today"])
def texts(request):
    return request.param


def run(texts, *edits, terms=DIVIDEND, kind="special_dividend", series=SERIES):
    return open_job(event(terms, kind, "2026-06-12"), inventory(*series), compiled(changed(texts, *edits)))


def news(texts, *edits, language="de"):
    """The lines that the edits bring into the circular, without the mark for outdated text."""
    before, after = run(texts), run(texts, *edits)
    mark = phrase_wording(after.rules, "outdated", language).text
    old, new = (text_of(each, language=language).splitlines() for each in (before, after))
    return "\n".join(line for line in new if line not in old and mark not in line)


def fee(formula):
    return FEE, clause("fee", "for option", f"set fee = {formula}", "round half up to 2 places")


def second_version(condition):
    return clause("special", "exception to version", f"when {condition}", "set version = version + 2")


@pytest.mark.parametrize(
    ("condition", "word"),
    [
        ("(flexible or lepo) and strike > 20", "20,00"),
        ("expiry > ex_date", "Ex-Tag"),
        ("any(lepo)", "gibt"),
        ("flexible = yes", "flexible"),
    ],
)
def test_a_condition_has_no_brackets_and_no_raw_names(texts, condition, word):
    sentence = re.sub(r"\(LEPOs?\)", "", news(texts, second_version(condition)))
    assert word in sentence and not re.search(r"[(_]|gleich ja|eine Serie", sentence)


@pytest.mark.parametrize(("scope", "word"), [("for dividend_future", "Dividenden"), ("when lepo", "LEPO")])
def test_an_action_keeps_its_scope(texts, scope, word):
    words = 'de "Die Limits enden {{ timing }}."\n  en "Limits end {{ timing }}."'
    assert word in news(texts, f"action end_limits\n  {scope}\n  at on_ex_day\n  {words}\n  certainty stated")


def test_overlapping_exceptions_say_which_wins(texts):
    lines = "exception to strike, flexible_strike", 'when call_put = "P" and not lepo', "round up to 1 place"
    assert "precedence" in news(texts, clause("puts", *lines), language="en")


def test_an_inner_rounding_has_brackets_around_what_it_rounds(texts):
    assert "(Basispreis / 7)" in news(texts, *fee("(strike / 7 rounded down to 0 places) * R"))


def test_a_tick_is_a_multiple(texts):
    assert "Vielfaches" in news(texts, *fee("(strike * R / 0.25 rounded half up to 0 places) * 0.25"))


def test_bands_are_a_table(texts):
    lines = news(texts, *fee("0.11 if strike < 20 else 0.22 if strike < 40 else 0.33")).splitlines()
    assert [line.split()[-1] for line in lines[-3:]] == ["0,11", "0,22", "0,33"]


def test_the_value_of_a_term_is_shown(texts):
    term = 'term rate : number, default 0.035\n  de "der Satz"\n  en "rate"'
    assert "0,035" in news(texts, term, *fee("strike * rate"))


NEW_KIND = """
event scrip
  de "Wahldividende"
  en "Scrip dividend"
  term offered : number
    de "das Angebot"
    en "offer"
  term uptake : number, default 0
    de "die Annahmequote"
    en "uptake"
  let growth = 1 + offered * (1 + uptake)
    de "der Zuwachs"
    en "growth"
  term rebate : price, default 0
    de "der Rabatt"
    en "rebate"
  factor R = 1 / growth * (1 - rebate / closing_price)
"""


def test_what_lies_behind_a_named_let_is_shown_and_a_default_drops_out(texts):
    terms = "offered = 0.2\nuptake = 0.35\nclosing_price = 40"
    text = text_of(run(texts, NEW_KIND, kind="scrip", terms=terms))
    assert all(each in text for each in ("Annahmequote", "0,35", "1,27"))
    assert not re.search("Rabatt|× 1$", text, re.M)


def test_a_given_form_is_used_beside_an_adjective(texts):
    column = 'column lot : number, default 2\n  de "der Bär", dative "dem Bären"\n  en "lot"'
    figure = 'figure rest : number\n  de "der Rest"\n  en "rest"'
    clauses = (
        clause("lot", "for option", "set lot = lot + 1"),
        clause("rest", "for option", "set rest = new_lot"),
    )
    assert "dem neuen Bären" in news(texts, column, figure, *clauses)


def says_no_adjustment(job):
    text = text_of(job)
    return "nicht angepasst" in text and not re.search("wie folgt angepasst|multipliziert|dividiert", text)


def test_a_threshold_gives_a_notice_with_its_reason(texts):
    rule = exemption("minor", "in special_dividend", "when special_dividend < 0.125 * closing_price")
    job = run(texts, rule)
    assert set(job.adjustments["status"]) == {"exempt"} and says_no_adjustment(job)
    assert "0,125" in text_of(job) and "0,125" in text_of(job, "result")


def test_a_factor_of_one_with_an_exemption_gives_a_notice(texts):
    kind = 'event void\n  de "Leerlauf"\n  en "Void"\n  factor R = 0.5 if closing_price > 99 else 1'
    rule = exemption("void", "in void", "when closing_price <= 99")
    job = run(texts, kind, rule, kind="void", terms="closing_price = 40")
    assert says_no_adjustment(job) and "R-Faktor" not in text_of(job)


def test_a_kind_without_a_factor_leaves_the_series_unchanged(texts):
    job = run(texts, 'event renaming\n  de "Umbenennung"\n  en "Renaming"', kind="renaming", terms="")
    assert set(job.adjustments["status"]) == {"unchanged"} and says_no_adjustment(job)


def test_a_section_of_the_circular_may_ask_for_the_outcome(texts):
    section = 'section left_out\n  when any(exempt)\n  paragraph\n    de "Merke."\n    en "Note."'
    edits = section, ("section announcement\n", "section announcement\n  include left_out\n")
    assert "Merke." not in text_of(run(texts, *edits))
    assert "Merke." in text_of(run(texts, *edits, exemption("flex", "when flexible")))


def test_an_exempt_series_is_not_taken_for_its_product(texts):
    text = text_of(run(texts, exemption("flex", "when flexible")), "result")
    assert "31,70" in text.partition("folgenden Serien")[2]
    assert not re.search("Produkt MUS|MUS wurde|angepasste Produkte", text)


def test_a_new_contract_type_has_its_figures_in_the_result_notice(texts):
    contract = 'contract warrant\n  de "der Optionsschein", plural "die Optionsscheine"\n  en "warrant"'
    rule = clause("warrant", "for warrant", "set contract_size = contract_size / R", "round up to 3 places")
    series = OPTION, f"WAR,warrant,{ISIN},2099-12-18,,,,10,,1,,"
    assert "11,112" in text_of(run(texts, contract, rule, series=series), "result")


def test_a_size_that_no_clause_moves_is_said_to_stay(texts):
    edit = "clause future_size\n  for futures", "clause future_size\n  for future"
    assert run(texts, edit).adjustments["new_contract_size"][-1] == "1000"
    assert re.search("Dividenden.*unverändert", news(texts, edit))


def test_the_circular_refuses_a_clash(texts):
    rule = clause("floor", "exception to strike", "when strike < 1", "set strike = 1")
    with pytest.raises(EcrulesError, match="E302"):
        run(texts, rule).document()


def test_a_negative_price_stops_the_run(texts):
    rule = clause("less", "exception to settlement_price", "set settlement_price = settlement_price - 2")
    with pytest.raises(EcrulesError, match=r"E708.*MUSD is -0\.700"):
        list(run(texts, rule).adjustments)


def test_a_sum_over_a_computed_figure(texts):
    job = run(texts, *fee("sum(new_strike) per product"))
    assert job.adjustments["fee"][0] == "68.14"


def test_a_rule_for_one_market_does_not_stop_an_event_without_one(texts):
    job = run(texts, second_version('home_market = "XPAR"'))
    assert job.adjustments["new_version"][0] == "1" and "W515" in codes(job.warnings)


# These need ties, which release 1's rules do not have.


def flags(job):
    document = job.document()
    is_marked = phrase_wording(job.rules, "outdated", "de").text in document.marks
    assert is_marked == ("W407" in codes(document.warnings))
    return is_marked


@pytest.mark.parametrize(
    "edit",
    [
        clause("kept", "exception to future_size", "when flexible", "keep contract_size"),
        clause("kept", "exception to settlement_price", "for dividend_future", "set settlement_price = 1"),
        exemption("flex", "when flexible"),
        ("after_close = last_cum_date", "after_close = ex_date"),
    ],
    ids=["size kept", "other price", "exemption", "timing"],
)
def test_an_edit_that_cuts_into_bundled_text_is_flagged(edit):
    assert flags(run(RULE_TEXTS, edit))


@pytest.mark.parametrize("edits", [(), (NEW_KIND,), fee("strike * R")], ids=["none", "kind", "figure"])
def test_an_addition_flags_no_bundled_text(edits):
    job = run(RULE_TEXTS, *edits)
    assert not flags(job) and "W407" not in codes(job.rules.warnings)


def test_the_words_on_the_payment_go_with_its_clause():
    edit = "clause equalization_payment\n", "clause equalization_payment\n  in split\n"
    for document in ("circular", "result"):
        assert "Ausgleichszahlung" in text_of(run(RULE_TEXTS), document)
        assert "Ausgleichszahlung" not in text_of(run(RULE_TEXTS, edit), document)


def test_futures_without_the_factor_are_not_said_to_share_it():
    size = clause("kept_size", "exception to future_size", "keep contract_size")
    price = clause("less", "exception to settlement_price", "set settlement_price = settlement_price - 1")
    assert "derselbe" in text_of(run(RULE_TEXTS))
    assert "derselbe" not in text_of(run(RULE_TEXTS, size, price))
