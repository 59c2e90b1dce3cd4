"""Each kind of event can be sent with the bundled rules as they are."""

import re
import shutil
from pathlib import Path

import pytest

import ecrules as api
from tests.support import ROOT, edit

pytestmark = pytest.mark.usefixtures("text_only")


def sent(**options):
    edition = api.issue("event.toml", "inventory.csv", by="Issuer", **options)
    api.approve(edition, by="Checker", accept_unconfirmed=True)
    return edition, [path.read_text("utf-8") for path in (edition.folder / "final").glob("*.txt")]


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "examples").iterdir()))
def test_an_example_is_sent_without_a_mark(name):
    shutil.copytree(ROOT / "examples" / name, ".", dirs_exist_ok=True)
    edition, texts = sent()
    if edition.kind == "announcement":
        edit("event.toml", "issue_date = 2027-04-20", "issue_date = 2027-04-26")
        edition, results = sent()
        texts += results
    assert edition.kind == "result" and len(texts) == 4
    for text in texts:
        assert "1.6.7" in text and not re.search(r"\[|ENTWURF|DRAFT|unbestätigt|unconfirmed", text)
    assert api.status()[0].next_step == "done"


def test_a_section_without_its_paragraph_must_be_accepted():
    shutil.copytree(ROOT / "examples" / "delisting", ".", dirs_exist_ok=True)
    edition = api.issue("event.toml", "inventory.csv", by="Issuer")
    assert not edition.blockers
    with pytest.raises(api.EcrulesError, match=r"1\.26\.11 \[Absatz unbestätigt\]"):
        api.approve(edition, by="Checker")
    assert not Path(edition.folder, "final").exists()
