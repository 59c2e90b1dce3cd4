import pytest

from ecrules import limits, load_rules
from tests.support import ISIN, adjusted, ecrules, edit, event, inventory, refusal, write

DIVIDEND = "special_dividend = 5.75\nclosing_price = 57.50"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepad_files(encoding):
    text = event(company="Müller & Söhne").read_text("utf-8")
    file = write("event.toml", text.replace("\n", "\r\n").encode(encoding))
    assert "Müller & Söhne" in ecrules("circular", file, inventory()).stdout


def test_german_values_in_quotes_are_read():
    file = event(DIVIDEND.replace("5.75", '"5,75"'), "special_dividend", '"20.03.2024"')
    assert adjusted(file, inventory())[0]["r_factor"] == "0.90000000"
    assert "20. März 2024" in ecrules("circular", file, inventory()).stdout


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("5.75", "5,75", "write 5.75"),
        ("2024-06-14", "20.03.2024", "write the date as 2024-03-20"),
        ("2024-06-14", "0001-01-01", "outside the years"),
        ('"EUR"', "„EUR“", "straight double quotes"),
        ('"EUR"', "EUR", 'put a text in quotes: "EUR"'),
        ('"EUR"', '"GBp"', "GBX for pence"),
        ("5.75", '"1.185"', "can mean 1.185 or 1185"),
        ("5.75", "0", "must be above 0"),
        ("5.75", "-1", "must be at least 0"),
        ("5.75", "60", "not below the closing price"),
        ("5.75", "nan", "not a number"),
        ("5.75", "1e999999999", "past the limit"),
        ("5.75", "9" * 5000, "past the limit"),
        ("5.75", "[" * 5000, "past the limit"),
        ("5.75", "true", "not a number"),
        ("5.75", "5.75\nspecial_dividend = 1", "given twice"),
        ("closing_price", "closing_prize", "did you mean 'closing_price'?"),
        ("closing_price = 57.50", "", "--set closing_price="),
        ("special_dividend = 5.75", "", "'special_dividend' is missing"),
        ('"special_dividend"', '"special dividend"', "did you mean 'special_dividend'?"),
        (ISIN, "XS0000000008", "not a valid ISIN"),
        ("[terms]", "format = 2\n[terms]", "update ecrules"),
        ("[terms]", "[terms]\nr_factor = 0.8", "r_factor is 0.8, but the terms give 0.90000000"),
        ("special_dividend = 5.75", "r_factor = 0.123456789", "to 0.12345679"),
        ("[terms]", "#" * limits.EVENT_FILE_BYTES + "\n[terms]", "larger than the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(old, new, words):
    edit(event(DIVIDEND, "special_dividend"), old, new)
    assert words in refusal("adjust", "event.toml", inventory())


@pytest.mark.parametrize("terms", ['ratio = "1:10"', 'held = "1:10"'])
def test_a_ratio_is_two_counts(terms):
    message = refusal("adjust", event(terms), inventory())
    assert "give two counts: 'held'" in message and "'new'" in message


def test_set_overrides_a_term():
    assert adjusted(event(), inventory(), "--set", "new=1.500")[0]["r_factor"] == "0.40000000"
    assert adjusted(event(), inventory(), "--set", "new=1,5")[0]["r_factor"] == "0.40000000"


@pytest.mark.parametrize("kind", load_rules().kinds)
def test_a_new_event_file_asks_for_each_needed_term(kind):
    message = refusal("adjust", write("new.toml", ecrules("new", kind).stdout), inventory())
    rules = load_rules()
    needed = [term.name for term in rules.terms_of(rules.kinds[kind]).values() if term.required]
    assert all(f"'{name}' is missing" in message for name in ("company", "isin", *needed))
    may_lack_a_day = kind in ("share_exchange", "class_conversion", "cash_takeover", "delisting")
    assert ("'ex_date' is missing" in message) is not may_lack_a_day
