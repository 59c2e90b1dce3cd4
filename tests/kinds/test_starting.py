"""Finding the kind, filling in its file, and the example of each."""

import re
from pathlib import Path

import pytest

from ecrules import load_rules
from ecrules.circular.writers import render
from ecrules.job_files import open_job
from tests.kinds.share import TERMS, announced, run, series
from tests.support import ISIN, ROOT, ecrules, event, example, inventory, refusal, write

EXAMPLES = sorted(path.name for path in (ROOT / "examples").iterdir())


@pytest.fixture(scope="module")
def rules():
    return load_rules()


@pytest.mark.parametrize(
    ("wrong", "kind"),
    [
        ("stock_dividend", "bonus_issue"),
        ("Stock Dividend", "bonus_issue"),
        ("merger", "share_exchange"),
        ("squeeze-out", "cash_takeover"),
        ("delistng", "delisting"),
    ],
)
def test_an_unknown_kind_gets_a_hint_by_meaning(wrong, kind):
    assert f"did you mean '{kind}'?" in refusal("new", wrong)
    assert f"did you mean '{kind}'?" in refusal("adjust", event(kind=wrong), inventory())


def test_a_kind_like_no_other_gets_the_list():
    message = refusal("new", "weather")
    assert "choose from" in message and "did you mean" not in message


@pytest.mark.parametrize("kind", TERMS)
def test_a_new_event_file_works_once_filled_in(kind):
    assert ecrules("new", kind, "-o", "new.toml").exit_code == 0
    assert "company" in refusal("circular", "new.toml", series())
    text = Path("new.toml").read_text("utf-8")
    keys = {"company": "Süd AG", "isin": ISIN, "currency": "EUR"}
    for name, value in (keys | {"issue_date": "2027-06-01", "ex_date": "2027-06-15"} | TERMS[kind]).items():
        text, count = re.subn(rf'(?m)^(# )?{name} = ""$', f'{name} = "{value}"', text)
        assert count == 1, name
    run(write("new.toml", text), series())
    run(announced(kind), series(), "expected")
    for name in ("adjustments.csv", "circular.de.txt", "result.en.txt"):
        assert Path("out", name).read_bytes() == Path("expected", name).read_bytes()


@pytest.mark.parametrize("kind", TERMS)
def test_the_open_lines_of_a_new_event_file_are_enough_for_a_draft(kind):
    values = {"company": "Süd AG", "isin": ISIN, "currency": "EUR", "ex_date": "2027-06-15"} | TERMS[kind]
    text = re.sub(
        r'(?m)^(\w+) = ""$', lambda line: f'{line[1]} = "{values[line[1]]}"', ecrules("new", kind).stdout
    )
    result = ecrules("circular", write("new.toml", text), series())
    assert result.exit_code == 0, result.stderr


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_lacks_nothing_but_paragraph_numbers(rules, name):
    job = open_job(*example(name), rules)
    allowed = re.compile(
        r"\[([\w ]+: )?(unbestätigt|unconfirmed|Abs(atz|ätze) unbestätigt|paragraphs? unconfirmed)"
    )
    for document in (job.document(each, lang) for each in ("circular", "result") for lang in ("de", "en")):
        text = " ".join(render(document, "txt", None).decode().split())
        assert job.event.values["company"] in text
        assert [mark for mark in re.findall(r"\[.*?\]|\{[{%]", text) if not allowed.match(mark)] == []
        assert {each.code for each in document.warnings} <= {"W411"}
