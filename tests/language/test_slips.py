"""Slips that are correct rule text, and faults that could cause many messages."""

import pytest

from ecrules import EcrulesError, adjust, load_rules
from tests.drafts.small import changed, clause, codes, compiled
from tests.support import RELEASE_1_TEXTS, RULE_TEXTS, event, inventory, write

FEE = 'figure fee : price\n  de "die Gebühr"\n  en "fee"'


@pytest.fixture(params=[RELEASE_1_TEXTS, RULE_TEXTS], ids=["release 1", "today"])
def texts(request):
    return request.param


def fee_when(texts, condition):
    return compiled(changed(texts, FEE, clause("fee", "for option", f"when {condition}", "set fee = 1")))


def faults(texts, *edits):
    with pytest.raises(EcrulesError) as caught:
        compiled(changed(texts, *edits))
    return [each for each in caught.value.diagnostics if each.is_error]


@pytest.mark.parametrize(
    ("condition", "code", "hint"),
    [
        ('home_market = "Frankreich"', "W209", "XAMS"),
        ('home_market is one of ("XPAR", "XMILL")', "W209", "'XMIL'"),
        ('kind != "splitt"', "W209", "'split'"),
        ('currency = "Euro"', "W209", "three capital letters"),
        ('underlying_isin = "123456"', "W209", "12 capital letters"),
        ('product = "mus"', "W209", 'write "MUS"'),
        ("open_interest > 2.000", "W210", "write 2000, or else 2"),
        ("contract_size >= 2.500", "W210", "write 2500, or else 2.5"),
        ("strike > 5.000", "W210", "write 5000"),
    ],
)
def test_a_slip_gets_one_warning(texts, condition, code, hint):
    (warning,) = fee_when(texts, condition).warnings
    assert warning.code == code and hint in warning.hint


@pytest.mark.parametrize(
    "condition",
    [
        'home_market = "XPAR" or kind = "split" or currency = "CHF" or product = "MUS" or company = "x"',
        "open_interest > 2000 or contract_size > 0.125 or contract_size > 100.0000 or strike > 2.125",
    ],
)
def test_what_may_be_meant_gets_none(texts, condition):
    assert not fee_when(texts, condition).warnings


def test_a_run_repeats_the_warning(texts):
    rules = fee_when(texts, "open_interest > 2.000")
    assert "W210" in codes(adjust(event(), inventory(), rules=rules).warnings)


@pytest.mark.parametrize("name", ["fees.ecr.txt", "house/fees.ECR", "fees.erc", "fees.ecr.docx"])
def test_a_misnamed_file_gets_a_warning(texts, name):
    for file, text in (texts | {name: FEE, "notes.txt": "", ".fees.ecr.txt": ""}).items():
        write(f"rules/{file}", text)
    rules = load_rules("rules")
    (warning,) = rules.warnings
    assert (warning.code, warning.place.file) == ("W004", f"rules/{name}") and "fees.ecr" in warning.hint
    assert warning in adjust(event(), inventory(), rules=rules).warnings


def test_a_lost_first_line_is_one_fault(texts):
    (fault,) = faults(texts, ("clause settlement_price\n", ""))
    assert fault.place.file == "rules/futures.ecr" and "clause" in fault.hint


def test_a_column_that_no_clause_sets_any_more_is_one_fault(texts):
    before, _, rest = texts["futures.ecr"].partition("clause settlement_price\n")
    (fault,) = faults(texts | {"futures.ecr": before + rest.partition("\n\n")[2]})
    assert "no clause sets" in str(fault) and "next_settlement_price" not in fault.hint


def test_an_unknown_name_is_one_fault_however_often_it_is_used(texts):
    (fault,) = faults(texts, "let a = strke + 1\nlet b = strke + 2")
    assert fault.code == "E203" and len(fault.related) == 1


def test_an_unreadable_declaration_is_not_also_unknown(texts):
    assert codes(faults(texts, "let a = 1,5\nlet b = a + 1")) == ["E101"]
