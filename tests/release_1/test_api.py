"""Each public name, keyword and attribute of release 1, and its pytest plugin."""

import io
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import ecrules
from tests.release_1.inputs import READINGS, has_house_header, house_template
from tests.release_1.support import MEYER_BURGER, OWN_PACK, TENDER, text
from tests.support import edit, event, inventory, process, records, write


@pytest.fixture
def rules():
    return ecrules.load_rules("rules")


def test_the_names():
    names = {"Adjustment", "Diagnostic", "Draft", "EcrulesError", "MissingTermError", "Rulebook"}
    names |= {"__version__", "adjust", "draft", "load_rules"}
    assert names <= set(ecrules.__all__) and all(hasattr(ecrules, name) for name in names)
    assert isinstance(ecrules.__version__, str)


def test_load_rules():
    for bundled in (ecrules.load_rules(), ecrules.load_rules(None), ecrules.load_rules(folder=None)):
        assert isinstance(bundled, ecrules.Rulebook) and not bundled.warnings
        assert ecrules.adjust(*MEYER_BURGER, rules=bundled).r_factor == Decimal("0.37598204")
    edit("rules/house/fees.ecr", '  en "on the evening of the ex-day"\n', "")
    (warning,) = ecrules.load_rules(folder=Path("rules")).warnings
    assert (warning.code, warning.severity) == ("W402", "warning")


def test_an_adjustment(rules):
    result = ecrules.adjust(event=TENDER[0], inventory=Path(TENDER[1]), rules=rules)
    assert isinstance(result, ecrules.Adjustment)
    assert result.r_factor == Decimal("0.98053181")
    assert "W704" in [each.code for each in result.warnings]
    assert result.unconfirmed == ("equalization_payment",)
    first = next(result.rows())
    assert (first["abs"], first["expiry"], first["multiple"]) == (Decimal("0.23"), "2026-12-18", None)
    for row, stored in zip(result.rows(), records(text(f"{OWN_PACK}/adjustments.csv")), strict=True):
        assert {name: "" if row[name] is None else str(row[name]) for name in stored} == stored


def test_a_kind_without_a_factor():
    terms = 'held = 4\nnew = 1\ndistributed_company = "Tochter AG"\ndistributed_isin = "XS0000000025"'
    assert ecrules.adjust(event(terms, "spin_off_basket"), inventory()).r_factor is None


def test_a_draft(rules):
    draft = ecrules.draft(event=Path(TENDER[0]), inventory=TENDER[1], rules=rules)
    assert isinstance(draft, ecrules.Draft)
    assert draft.text == text(f"{OWN_PACK}/circular.de.txt")
    assert draft.unconfirmed == ("confirmed", "equalization_payment")
    assert ecrules.draft(*TENDER, rules=rules, language="en").text == text(f"{OWN_PACK}/circular.en.txt")
    doubtful = ecrules.draft(*TENDER, rules=rules, terms={"confirmed": "no"})
    assert any("general meeting" in each.message for each in doubtful.warnings)


def test_rendering(rules):
    draft = ecrules.draft(*TENDER, rules=rules)
    assert draft.render("txt") == draft.text.encode()
    for format, mark in {"md": b"\n## ", "html": b"</html>", "docx": b"word/", "pdf": b"%PDF"}.items():
        assert mark in draft.render(format=format)
    assert has_house_header(io.BytesIO(draft.render("docx", template=house_template())))


@pytest.mark.parametrize("prepare", READINGS)
def test_the_keywords_for_reading(prepare):
    reading = prepare()
    (row,) = ecrules.adjust(*reading.files, **reading.keywords).rows()
    assert row["new_contract_size"] == Decimal(reading.new_size)
    draft = ecrules.draft(*reading.files, **reading.keywords)
    if "terms" in reading.keywords:
        assert draft.text != ecrules.draft(*reading.files).text
    else:
        assert "MUSF" in draft.text
        with pytest.raises(ecrules.EcrulesError):
            ecrules.draft(*reading.files)


def test_terms_are_texts_integers_decimals_or_dates(rules):
    terms = {"min": "60", "max": 60, "closing_price": Decimal("48.60"), "day": date(2026, 8, 3)}
    assert ecrules.adjust(*TENDER, rules=rules, terms=terms).r_factor == Decimal("0.96391263")


def test_a_missing_term():
    with pytest.raises(ecrules.MissingTermError) as caught:
        ecrules.adjust(*MEYER_BURGER, terms={"closing_price": ""})
    assert isinstance(caught.value, ecrules.EcrulesError)
    assert caught.value.terms == ("closing_price",)
    (fault,) = caught.value.diagnostics
    assert (fault.code, fault.severity) == ("E510", "error")
    assert fault.code in {"E510"} and fault.code.startswith("E5")
    assert f"{fault.severity} {fault.code}" == "error E510"


def test_a_fault_in_a_rule_file():
    write("rules/twice.ecr", "# Again\nlet nothing = 1\n")
    with pytest.raises(ecrules.EcrulesError) as caught:
        ecrules.load_rules("rules")
    (fault,) = caught.value.diagnostics
    assert isinstance(fault, ecrules.Diagnostic)
    assert (fault.code, fault.severity) == ("E201", "error")
    assert "nothing" in fault.message and fault.message in str(caught.value)
    assert fault.hint and isinstance(fault.hint, str)
    assert (fault.place.file, fault.place.line, fault.place.column) == ("rules/twice.ecr", 2, 5)
    assert [(each.file, each.line) for each in fault.related] == [("rules/house/fees.ecr", 17)]


def test_faults_in_an_inventory():
    edit("inventory.csv", "113.0003", "many")
    with pytest.raises(ecrules.EcrulesError) as caught:
        ecrules.adjust(*MEYER_BURGER)
    fault = caught.value.diagnostics[0]
    assert fault.code.startswith("E6")
    assert (fault.place.file, fault.place.detail) == ("inventory.csv", "row 12, column 'contract_size'")


def test_pytest_collects_the_rule_tests_one_item_each():
    edit("rules/tests/tender_offer.ecr", "expect limit = 4", "expect limit = 5")
    result = process("-q", "-rf", module="pytest")
    assert result.returncode == 1 and "1 failed, 88 passed" in result.stdout, result.stdout
    assert "rules/tests/tender_offer.ecr::Tender offer: the factor and the fee" in result.stdout
