import re
from itertools import product

import pytest

from ecrules import adjust, draft, load_rules
from ecrules.job_files import open_job
from ecrules.language.loading.phrasebook import phrase_wording
from tests.support import (
    ISIN,
    RELEASE_1_TEXTS,
    ROOT,
    adjusted,
    ecrules,
    edit,
    event,
    example,
    inventory,
    rules_with,
    write,
)

EXAMPLES = sorted(path.name for path in (ROOT / "examples").iterdir() if path.is_dir())
OWN = ("--rules", "rules")


def test_every_kind_has_an_example():
    kinds = {re.search(r'kind = "(\w+)"', example(name)[0].read_text("utf-8"))[1] for name in EXAMPLES}
    assert kinds == set(load_rules().kinds)


def blemishes(document):
    """Raw names, placeholders and doubled spaces. The lines have no padding, unlike a table in a text."""
    lines = (re.sub(r"(?<=alte| old) : (?=\d)", ":", line) for line in document.lines())  # a ratio
    return [line for line in lines if re.search(r"\w_\w|[{}]|\S  +\S| [,.;:](?: |$)", line)]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_drafts_cleanly(name):
    """Before and after November 2025, with options only, futures only and both."""
    rules, (event_file, inventory_file) = load_rules(), example(name)
    header, *rows = re.sub(r",20\d\d-", ",2099-", inventory_file.read_text("utf-8")).splitlines()
    for day, marker in product(("2025-06-13", "2026-06-12"), (",option,", "future,", "")):
        series = inventory(*(row for row in rows if marker in row), header=header)
        job = open_job(event_file, series, rules, {"ex_date": day, "issue_date": ""})
        for kind, language in product(("circular", "result"), ("de", "en")):
            document, case = job.document(kind, language), (day, marker, kind, language)
            assert document.blocks and not blemishes(document), case
            assert phrase_wording(rules, "outdated", language).text not in document.marks, case
            assert not {"W406", "W407"} & {each.code for each in document.warnings}, case


def test_fewer_places_change_the_figure_and_the_sentence(workspace):
    edit("rules/common.ecr", "to 8 places", "to 6 places")
    assert adjusted(*example(), *OWN)[0]["r_factor"] == "0.375982"
    assert "auf sechs Dezimalstellen gerundet" in ecrules("circular", *example(), *OWN).stdout


def test_another_operator_changes_the_figure_and_the_sentence(workspace):
    edit("rules/options.ecr", "strike * R", "strike / R")
    assert adjusted(event(), inventory(), *OWN)[0]["new_strike"] == "88.00"
    text = ecrules("circular", event(), inventory(), *OWN).stdout
    assert re.search("Basispreise[^.]* durch den R-Faktor dividiert", text)


NEW_RULES = """
event stock_dividend
  de "Aktiendividende"
  en "Stock dividend"
  term payout : number, above 0
    de "der Dividendensatz"
    en "dividend rate"
  factor R = 1 / (1 + payout)
    certainty stated
  paragraph
    de "{{ company }} zahlt eine Aktiendividende."
    en "{{ company }} pays a stock dividend."

figure position_limit : shares
  de "das angepasste Positionslimit"
  en "adjusted position limit"

clause position_limit
  for future
  set position_limit = new_contract_size * 1000
  round down to 0 places
"""


def test_a_new_kind_and_a_new_clause_need_only_a_rule_file(workspace):
    write("rules/house.ecr", NEW_RULES)
    files = event("payout = 0.25", "stock_dividend"), inventory()
    option, future = adjusted(*files, *OWN)
    assert (option["new_strike"], option["position_limit"], future["position_limit"]) == (
        "35.20",
        "",
        "125000",
    )
    text = ecrules("circular", *files, *OWN).stdout
    assert "Muster AG zahlt eine Aktiendividende." in text and "R = 1 / (1 + Dividendensatz)" in text
    assert (
        "Das angepasste Positionslimit ist das Produkt aus der neuen Kontraktgröße und 1000 "
        "und wird auf eine ganze Zahl abgerundet. [unbestätigt]"
    ) in text.partition("\nFutures\n")[2]
    assert ecrules("run", *files, *OWN, "-o", "out").exit_code == 0


def test_a_kind_may_call_its_term_rate_as_in_release_1():
    text = NEW_RULES.replace("payout", "rate")
    rules = rules_with(text)
    assert (
        str(adjust(event("rate = 0.25", "stock_dividend"), inventory(), rules=rules).r_factor) == "0.80000000"
    )


FEE = 'figure fee : price\n  de "der feste Zuschlag"\n  en "surcharge"\nclause fee\n  certainty stated\n  '


@pytest.mark.parametrize(
    ("lines", "german", "english"),
    [
        ("set fee = 0.5", "• Der feste Zuschlag beträgt 0,5.", "The surcharge amounts to 0.5."),
        (
            "for option\n  set fee = strike - settlement_price\n  round up to 1 place",
            "entspricht dem Basispreis abzüglich des Settlement-Preises "
            "und wird auf eine Dezimalstelle aufgerundet.",
            "equals the strike price less the settlement price and is rounded up to one decimal place.",
        ),
        (
            'when call_put = "C"\n  for option\n  set fee = strike\n  round half even to 3 places',
            "Bei Calls entspricht der feste Zuschlag dem Basispreis "
            "und wird nach der Regel der geraden Endziffer",
            "For calls, the surcharge equals the strike price and is rounded half to even to three",
        ),
        ("when not lepo\n  set fee = 1", "Außer bei Low Exercise", "Except for low exercise"),
        (
            "for option\n  when strike > 40 and not flexible\n  set fee = 1",
            "Wenn der Basispreis größer als EUR 40,00 ist "
            "und es sich nicht um flexible Serien handelt, beträgt",
            "If the strike price is greater than EUR 40.00 and the series are not flexible series, the",
        ),
        (
            "for option\n  when not (expiry < 2020-01-01 or version is missing)\n  set fee = 1",
            "Wenn der Verfall nicht vor dem 1. Januar 2020 liegt und die Versionsnummer bekannt ist,",
            "If the expiry is on or after 1 January 2020 and the version number is known,",
        ),
        (
            "for dividend_future\n  set fee = 1",
            "Bei Dividenden-Futures beträgt",
            "For single stock dividend futures,",
        ),
        (
            "for option\n  set fee = strike * R\n  round down to 2 places\n"
            '  de "Es gilt {{ formula }}, {{ rounding }}."',
            "Es gilt Basispreis × R-Faktor, auf zwei Dezimalstellen abgerundet.",
            "equals the strike price multiplied by the R-factor",
        ),
    ],
)
def test_derived_sentences_of_release_1(lines, german, english):
    rules = rules_with(FEE + lines, RELEASE_1_TEXTS)
    assert german in draft(*example("split"), rules=rules).text
    assert english in draft(*example("split"), rules=rules, language="en").text


def test_a_new_contract_type_and_a_new_exemption_appear():
    rules = rules_with(
        'contract warrant\n  de "der Optionsschein"\n  en "warrant"\n'
        "clause warrant_size\n  for warrant\n"
        "  set contract_size = contract_size * 2\n  round up to 0 places\n"
        "exemption small\n  for warrant\n  when contract_size < 5\n",
        RELEASE_1_TEXTS,
    )
    files = (
        event(),
        inventory(f"W,warrant,{ISIN},2099-12-18,,,,10,,1,,", f"V,warrant,{ISIN},2099-12-18,,,,1,,1,,"),
    )
    assert [row["new_contract_size"] for row in adjust(*files, rules=rules).rows()] == [20, 1]
    text = draft(*files, rules=rules).text
    assert "Die Kontraktgröße wird mit 2 multipliziert" in text
    assert "Wenn die Kontraktgröße kleiner als 5 ist, entfällt die Anpassung." in text


def test_the_value_of_r_follows_the_closing_price():
    before = draft(*example(), terms={"closing_price": ""}).text
    assert "R = (Anzahl Aktien alt / Anzahl Aktien neu)" in before
    assert "0,37598204" not in before and "0,37598204" in draft(*example()).text


def test_a_term_at_its_default_stays_out():
    text = draft(*example("special-dividend"), terms={"regular_dividend": "0.00"}).text
    assert "S2 = S1 − Sonderdividende" in text
    assert "regulär" not in text.lower() and "Wechselkurs" not in text
