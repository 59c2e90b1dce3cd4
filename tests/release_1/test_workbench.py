"""Each route of release 1 answers release 1's request, with at least release 1's keys."""

import json
import re
from pathlib import Path

import pytest

from tests.release_1.inputs import a_decimal_comma, a_product_list, a_sheet
from tests.release_1.support import STORED, TENDER, lay_out, lost_keys, text
from tests.support import Client, serving

FEES = "rules/house/fees.ecr"
FEES_TEXT = text(STORED / FEES)
VALUES = {
    **{"kind": "tender_offer", "company": "Muster AG", "isin": "XS0000000009", "currency": "EUR"},
    **{"ex_date": "2026-06-12", "a": "2", "of": "15", "min": "52,50", "max": "57", "days": "20"},
    **{"day": "2026-07-20", "confirmed": "yes", "closing_price": "48,60"},
}
# Every field that a request of release 1 can have.
STATE = {
    **{"edits": {}, "values": VALUES, "numbers": ",", "event": TENDER[0], "inventory": TENDER[1]},
    **{"products": "", "sheet": "", "decimal": "", "document": "circular", "language": "de", "page": 0},
    **{"name": "", "version": None, "overwrite": False, "row": 0, "format": "zip"},
}


def fees_with(old, new):
    return {"name": FEES, "edits": {FEES: FEES_TEXT.replace(old, new)}}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The tests share one server, so they save new files only."""
    return lay_out(tmp_path_factory.mktemp("served"))


@pytest.fixture(scope="module")
def client(served):
    with serving(served, "--port", "0", "--no-browser") as address:
        yield Client(address)


def reply(client, route, **state):
    status, data = client.call(route, **STATE | state)
    assert status == 200, data
    return data


# The name in keys.json, which begins with the route; what differs from STATE; the status.
REQUESTS = [
    ("workspace", {}, 200),
    ("open_event", {"name": TENDER[0]}, 200),
    ("open_event of a missing file", {"name": "missing.toml"}, 400),
    ("preview", fees_with("2 places", "3 places"), 200),
    ("preview with a warning", fees_with('  en "on the evening of the ex-day"\n', ""), 200),
    ("preview with bad rules", fees_with("max - min", "max -"), 200),
    ("preview with bad input", {"values": VALUES | {"days": "many"}}, 200),
    ("explain", {"row": 3}, 200),
    ("format", fees_with("max - min", "max-min"), 200),
    ("test", fees_with("2 places", "3 places"), 200),
    ("save_rules", {"name": "rules/note.ecr", "edits": {"rules/note.ecr": "# A note\n"}}, 200),
    ("save_rules over a changed file", fees_with("2 places", "3 places"), 409),
    ("save_event", {"name": "saved.toml"}, 200),
]


@pytest.mark.parametrize(("name", "state", "status"), REQUESTS, ids=[each[0] for each in REQUESTS])
def test_a_reply_keeps_its_keys(client, name, state, status):
    answered, data = client.call(name.split()[0], **STATE | state)
    assert answered == status, data
    assert not lost_keys(f"/api/{name}", data)


def test_the_page_and_its_editor(client):
    status, page = client.send("GET", "/")
    assert status == 200 and re.search("<html", page, re.I)
    assert client.send("GET", "/editor/index.js")[0] == 200


def test_opening_and_formatting(client):
    assert reply(client, "workspace")["rules"][FEES]["text"] == FEES_TEXT
    assert reply(client, "open_event", name=TENDER[0])["values"]["min"] == "52,50"
    assert reply(client, "open_event", name=TENDER[0], numbers=".")["values"]["min"] == "52.50"
    assert reply(client, "format", **fees_with("max - min", "max-min"))["text"] == FEES_TEXT


def test_a_preview_follows_the_request(client):
    state = fees_with("2 places", "3 places") | {"document": "result", "language": "en"}
    preview = reply(client, "preview", **state)["preview"]
    assert preview["factor"] == "0.98053181" and "Adjustment result" in preview["html"]
    row = preview["table"]["rows"][0]
    assert "0.225" in row["cells"] and "0.23" in row["saved"]
    assert [each["row"] for each in reply(client, "explain", row=3)["series"]] == [3]


def test_a_preview_has_pages(client, served):
    header = "product,type,underlying_isin,expiry,contract_size,open_interest\n"
    rows = "".join(f"F{n},future,XS0000000009,2099-12-18,100,5\n" for n in range(120))
    (served / "long.csv").write_text(header + rows)
    table = reply(client, "preview", inventory="long.csv", page=1)["preview"]["table"]
    assert (table["page"], table["total"], table["rows"][0]["row"]) == (1, 120, table["page_rows"] + 2)


@pytest.mark.parametrize("prepare", [a_decimal_comma, a_sheet, a_product_list])
def test_a_preview_reads_the_inventory_as_asked(client, served, monkeypatch, prepare):
    monkeypatch.chdir(served)
    reading = prepare()
    values = reply(client, "open_event", name=str(reading.files[0]))["values"]
    data = reply(client, "preview", values=values, inventory=str(reading.files[1]), **reading.keywords)
    assert reading.new_size in data["preview"]["table"]["rows"][0]["cells"]


def test_saving_goes_by_the_version_unless_told_to_overwrite(client, served):
    name = "rules/saved.ecr"
    version = reply(client, "save_rules", name=name, edits={name: "# 1\n"})["version"]
    reply(client, "save_rules", name=name, edits={name: "# 2\n"}, version=version)
    assert client.call("save_rules", name=name, edits={name: "# 3\n"}, version=version)[0] == 409
    reply(client, "save_rules", name=name, edits={name: "# 4\n"}, version=version, overwrite=True)
    assert text(served / name) == "# 4\n"
    reply(client, "save_event", name="offer.toml")
    assert "min = 52.50" in text(served / "offer.toml")


@pytest.mark.parametrize(
    ("format", "mark"), [("docx", "word/document.xml"), ("pdf", "%PDF"), ("zip", "manifest.json")]
)
def test_download(client, format, mark):
    request = json.dumps(STATE | {"format": format})
    status, content = client.send("POST", "/api/download", request, X_Workbench="1")
    assert status == 200 and mark in content


def test_upload(client, served):
    status, content = client.send("POST", "/api/upload?name=uploaded.csv", "a,b\n", X_Workbench="1")
    assert (status, json.loads(content)["name"]) == (200, "uploaded.csv")
    assert text(served / "uploaded.csv") == "a,b\n"


def test_create(serve):
    Path("empty").mkdir()
    data = reply(Client(serve("empty")), "create")
    assert data["is_workspace"] and Path("empty/rules").is_dir()
    assert {"root", "is_workspace", "rules", "events", "tables", "keywords"} <= data.keys()
    assert data["rules"] and all({"text", "version"} <= file.keys() for file in data["rules"].values())
