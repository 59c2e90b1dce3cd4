"""Each route of release 2 answers release 2's request, with at least release 2's keys."""

import base64
import io
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from tests.release_1.support import text
from tests.release_2.support import (
    APPROVER,
    HOUSE_RULES,
    ISSUER,
    LOYALTY,
    OWN_PACK,
    SERIES,
    STORED,
    edition,
    event_file,
    lay_out,
    lost_keys,
    manifest,
    round_house_sizes_to_one_place,
)
from tests.support import Client, edit, serving, snapshot, write

HOUSE_TEXT = text(STORED / HOUSE_RULES)
ONE_PLACE = {HOUSE_RULES: HOUSE_TEXT.replace("to 2 places", "to 1 places")}
BROKEN = {HOUSE_RULES: HOUSE_TEXT.replace("held + granted", "held +")}
CORRECTED = event_file("corrected")
QUERY = {
    **{"search": "", "product": "", "status": "", "changed": False, "sort": "", "descending": False},
    **{"page": 0},
}
# Every field that a request of release 2 can have.
STATE = {
    **{"edits": {}, "values": {}, "numbers": ".", "event": "", "inventory": "", "products": "", "sheet": ""},
    **{"decimal": "", "document": "circular", "language": "en", "page": 0, "name": "", "version": None},
    **{"overwrite": False, "row": 0, "format": "zip", "view": "", "query": QUERY, "speaks": "en"},
    **{"bases": {}, "file": "", "content": "", "by": "", "edition": 0, "other": 0, "cancel": False},
    **{"replace": False, "accept": False, "choices": {}, "shown": {"event": None, "rules": "", "files": {}}},
    **{"inputs": {"inventory": [], "product_list": "", "decimal": "", "sheet": "", "template": ""}},
}


class Page:
    """Asks as release 2's page does: with the open event, and the versions of the files that it shows."""

    def __init__(self, address):
        self.client, self.state = Client(address), STATE

    def open(self, event):
        opened = self.reply("events/open", name=event)
        self.state = STATE | {"event": event, "values": opened["values"], "inputs": opened["inputs"]}
        self.state["shown"] = self.reply("drafts/show")["shown"] | {"event": opened["version"]}
        return self

    def call(self, route, **state):
        return self.client.call(route, **self.state | state)

    def reply(self, route, **state):
        status, data = self.call(route, **state)
        assert status == 200, data
        return data

    def held(self, case, status=200, **state):
        """`case` is the name in keys.json, and begins with the route."""
        answered, data = self.call(case.split()[0], **state)
        assert answered == status, data
        assert not lost_keys(f"/api/{case}", data)
        return data

    def download(self, route, **state):
        request = json.dumps(self.state | state)
        status, content = self.client.send("POST", f"/api/{route}", request, X_Workbench="1")
        assert status == 200, content
        return content


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = lay_out(tmp_path_factory.mktemp("served"))
    with serving(folder, "--port", "0", "--no-browser") as address:
        yield folder, address


@pytest.fixture(autouse=True)
def _in_stored_workspace(_in_own_folder, server, monkeypatch):
    """The tests share one server, and each gets its folder afresh."""
    folder, _ = server
    for path in folder.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    monkeypatch.chdir(lay_out(folder))


@pytest.fixture
def page(server):
    return Page(server[1]).open(LOYALTY)


def test_the_list_of_events(page):
    overview = page.held("events/overview")
    steps = {row["file"]: (row["step"], row["edition"]) for row in overview["events"]}
    assert steps[LOYALTY] == ("approve", "002") and steps["event.toml"] == ("announce", "")
    assert steps[event_file("cancelled")] == ("cancelled", "002")
    assert overview["rules"][HOUSE_RULES]["text"] == HOUSE_TEXT
    assert overview["rules_version"] == page.state["shown"]["rules"]
    assert SERIES in overview["tables"] and "events/letterhead.docx" in overview["templates"]


def test_opening_and_saving_an_event(page):
    opened = page.held("events/open", name=CORRECTED, numbers=",")
    assert (opened["values"]["closing_price"], opened["inputs"]["inventory"]) == ("48,90", [SERIES])
    request = {"name": CORRECTED, "numbers": ",", "values": opened["values"] | {"closing_price": "50,10"}}
    page.held("events/save", version=opened["version"], **request)
    assert "closing_price = 50.10" in text(CORRECTED)
    page.held("events/save over a changed file", 409, version=opened["version"], **request)
    page.held("events/open of a missing file", 400, name="missing.toml")


def test_an_event_as_text(page):
    read = page.held("events/text", name=LOYALTY)
    assert read["text"] == text(LOYALTY)
    page.held("events/save_text", name=LOYALTY, file=f"# A note\n{read['text']}", version=read["version"])
    assert text(LOYALTY).startswith("# A note\n")


def test_renaming_deleting_and_restoring_an_event(page):
    content, renamed = text(LOYALTY), event_file("renamed")
    page.reply("events/rename", name=renamed)
    assert edition("renamed", 2).is_dir() and not Path(LOYALTY).exists()
    page.reply("events/delete", name=renamed)
    assert edition("renamed", 2).is_dir() and not Path(renamed).exists()
    (deleted,) = page.held("events/overview with a deleted event")["deleted"]
    page.reply("events/restore", name=deleted["name"], version=deleted["version"])
    assert text(renamed) == content


def test_the_preview_and_its_views(page):
    preview = page.held("drafts/show", view="table", document="result", edits=ONE_PLACE)["preview"]
    assert preview["factor"] == "0.76923077" and "Muster AG" in preview["html"]
    future = preview["table"]["rows"][-1]
    assert "130.0" in future["cells"] and "130.00" in future["saved"]
    assert page.held("drafts/show with actions", view="actions")["preview"]["actions"]
    assert page.held("drafts/show with bad rules", edits=BROKEN)["stale"] == "rules"
    values = page.state["values"] | {"held": "many"}
    assert page.held("drafts/show with bad input", values=values)["stale"] == "input"


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ({"search": "47.255"}, [3]),
        ({"product": "MUS"}, [2, 3]),
        ({"status": "exempt"}, []),
        ({"changed": True}, [4]),
        ({"sort": "strike", "descending": True}, [3, 2, 4]),
    ],
)
def test_the_table_follows_the_query(page, query, rows):
    table = page.reply("drafts/show", view="table", edits=ONE_PLACE, query=QUERY | query)["preview"]["table"]
    assert [each["row"] for each in table["rows"]] == rows


def test_explaining_and_proofreading(page):
    assert [each["row"] for each in page.held("drafts/explain", row=3)["series"]] == [3]
    wrong = text(f"{OWN_PACK}/result.en.txt").replace("0.76923077", "0.76923078")
    report = page.held(
        "drafts/proofread", name="notice.txt", content=base64.b64encode(wrong.encode()).decode()
    )
    assert report["findings"][0]["severity"] == "error"


@pytest.mark.parametrize(
    ("route", "state", "mark"),
    [
        ("drafts/document", {"format": "docx"}, "word/document.xml"),
        ("drafts/document", {"format": "pdf"}, "%PDF"),
        ("drafts/workbook", {}, "xl/workbook.xml"),
        ("drafts/pack", {}, "manifest.json"),
        ("editions/download", {"edition": 1}, "approval.json"),
        ("editions/download", {"edition": 1, "file": "final"}, "Muster-AG_2099-09-22_001_circular.de.docx"),
    ],
)
def test_a_download(page, route, state, mark):
    assert mark in page.download(route, **state)


def test_a_request_from_an_outdated_page_is_refused(page):
    edit(LOYALTY, "granted = 3", "granted = 4")
    page.held("editions/issue after a change", 409, edition=3, by=ISSUER)
    assert not edition("updated", 3).exists()


def test_listing_reading_and_verifying_editions(page):
    listed = page.open(event_file("replaced")).held("editions/all")["editions"]
    assert [(each["name"], each["kind"], each["replaced"]) for each in listed] == [
        ("001", "announcement", []),
        ("002", "announcement", [1]),
    ]
    page.open(CORRECTED)
    assert "0.92962963" in page.held("editions/read", edition=3)["pages"][0]
    assert "0.92883436" in page.reply("editions/read", edition=4)["pages"][0]
    assert page.held("editions/verify", edition=4)["differences"] == []


def test_comparing_editions(page):
    compared = page.open(CORRECTED).held("editions/compare", edition=3, other=4)
    assert ["48.60", "48.90"] in [row[1:] for row in compared["values"]]
    assert ["107.5697", "107.6618"] in [row[1:] for row in compared["figures"]]
    with_the_page = page.reply("editions/compare", edition=3)
    assert (with_the_page["values"], with_the_page["figures"]) == (compared["values"], compared["figures"])


def test_approving_planning_and_issuing(page):
    page.held("editions/approve with unconfirmed statements", 400, edition=2, by=APPROVER)
    assert page.reply("editions/plan", replace=True)["kind"] == "update"
    page.reply("editions/approve", edition=2, by=APPROVER, accept=True)
    assert (edition("updated", 2) / "final").is_dir()
    assert page.reply("editions/plan", cancel=True)["kind"] == "cancellation"
    edit(LOYALTY, "[terms]\n", "[terms]\nclosing_price = 48.60\n")
    plan = page.open(LOYALTY).held("editions/plan")
    assert (plan["number"], plan["kind"]) == (3, "result") and "0.76923077" in plan["pages"][0]
    assert page.held("editions/issue", edition=3, by=ISSUER)["name"] == "003"
    assert manifest(edition("updated", 3))["edition"]["issued_by"] == ISSUER


def test_starting_a_following_event(page):
    following = page.open(CORRECTED).held("editions/follow", edition=4)
    assert following["values"]["isin"] == "XS0000000009"
    assert text(following["inventory"]) == text(edition("corrected", 4) / "inventory.csv")


def test_what_an_edit_of_the_rules_changes(page):
    changes = page.held("rules/changes", edits=ONE_PLACE)
    assert "+  round half up to 1 places" in changes["lines"][HOUSE_RULES] and not changes["messages"]
    assert page.held("rules/changes with bad rules", edits=BROKEN)["messages"]
    effects = page.held("rules/effects", edits=ONE_PLACE)
    assert ["130.00", "130.0"] in [row[1:] for row in effects["figures"]] and effects["sentences"]


def test_saving_rules_and_their_earlier_versions(page):
    bases = {HOUSE_RULES: page.reply("events/overview")["rules"][HOUSE_RULES]["version"]}
    assert page.call("rules/save", edits=BROKEN, bases=bases)[0] == 400
    page.reply("rules/save", edits=ONE_PLACE, bases=bases)
    assert text(HOUSE_RULES) == ONE_PLACE[HOUSE_RULES]
    page.held("rules/save over a changed file", 409, edits=ONE_PLACE, bases=bases)
    (earlier,) = page.held("rules/versions", name=HOUSE_RULES)["versions"]
    assert page.held("rules/version", name=HOUSE_RULES, version=earlier["version"])["text"] == HOUSE_TEXT


def test_confirming_a_flagged_text_and_approving_a_draft(page):
    round_house_sizes_to_one_place()
    (flagged,) = page.open(LOYALTY).held("rules/flagged")["texts"]
    page.reply("rules/confirm", choices={flagged["place"]: True})
    assert page.open(LOYALTY).reply("rules/flagged")["texts"] == []
    approved = page.held("rules/approve_drafts", choices={"Approved draft: loyalty shares": True})
    assert "approved/loyalty_shares.de.txt" in approved["updated"]
    assert "eine Dezimalstelle" in text("rules/tests/approved/loyalty_shares.de.txt")


def make_a_conflict():
    """As if the release had rounded the size of futures to five places, and the user to three."""
    copy, changed = Path("rules/.release/rules.zip"), io.BytesIO()
    with zipfile.ZipFile(copy) as old, zipfile.ZipFile(changed, "w") as new:
        files = {name: old.read(name) for name in old.namelist()}
        files["futures.ecr"] = files["futures.ecr"].replace(b"to 4 places", b"to 5 places")
        for name, content in files.items():
            new.writestr(name, content)
    write(copy, changed.getvalue())
    # An upgrade runs every rule test several times.
    shutil.rmtree("rules/tests")
    edit("rules/futures.ecr", "to 4 places", "to 3 places")


def test_upgrading_and_undoing_it(page):
    make_a_conflict()
    before = snapshot("rules")
    assert page.open(LOYALTY).reply("events/overview")["upgrade_is_due"]
    conflicts = [each["name"] for each in page.held("rules/upgrade with open choices")["choices"]]
    assert "clause future_size" in conflicts and snapshot("rules") == before
    keep_mine = dict.fromkeys(conflicts, True) | {"clause future_size": False}
    assert page.held("rules/upgrade", choices=keep_mine, accept=True)["choices"] == []
    assert "to 4 places" in text("rules/futures.ecr") and text(HOUSE_RULES) == HOUSE_TEXT
    page.reply("rules/undo_upgrade")
    assert snapshot("rules") == before


def test_the_rulebook(page):
    status, html = page.client.send("GET", "/rulebook")
    assert status == 200 and "House rule 22" in html and "</html>" in html


def test_an_upload_gets_a_free_name(page):
    example = text("inventory.csv")
    status, content = page.client.send("POST", "/api/upload?name=inventory.csv", "a,b\n", X_Workbench="1")
    assert status == 200
    assert (text(json.loads(content)["name"]), text("inventory.csv")) == ("a,b\n", example)
