import json
import os
from pathlib import Path
from urllib.parse import quote

import pytest

from ecrules import limits
from tests.support import Client, ecrules, edit, snapshot, write


@pytest.fixture
def client(serve):
    ecrules("init", "w")
    return Client(serve("w"))


def test_it_listens_on_loopback_only(client):
    assert client.place.hostname == "127.0.0.1"
    if (table := Path("/proc/net/tcp")).exists():
        rows = [line.split() for line in table.read_text().splitlines()]
        listening = [
            row[1] for row in rows if row[1].endswith(f":{client.place.port:04X}") and row[3] == "0A"
        ]
        assert listening == [f"0100007F:{client.place.port:04X}"]


def test_other_origins_and_host_names_are_refused(client):
    port = client.place.port
    assert client.send("GET", "/", Host=f"localhost:{port}")[0] == 200
    assert "default-src 'self'" in client.headers["Content-Security-Policy"]
    assert (
        client.send("POST", "/api/workspace", "{}", X_Workbench="1", Origin=f"http://127.0.0.1:{port}")[0]
        == 200
    )
    for headers in (
        {"Host": f"other.example:{port}"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
    ):
        assert client.send("GET", "/", **headers)[0] == 403
        assert client.send("POST", "/api/workspace", "{}", X_Workbench="1", **headers)[0] == 403
    assert client.send("POST", "/api/workspace", "{}")[0] == 403
    assert client.send("GET", "/main.js", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="script")[0] == 403
    socket = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec_WebSocket_Version": "13",
        "Sec_WebSocket_Key": "A" * 22 + "==",
    }
    assert client.send("GET", "/", Origin="http://other.example", **socket)[0] == 403


def test_nothing_outside_the_workspace_is_read_or_written(client, tmp_path):
    write("outside/secret.toml", 'company = "secret"')
    write("outside/secret.ecr", "# secret")
    before = snapshot("outside")
    Path("w/link").symlink_to(tmp_path / "outside")
    Path("w/rules/link").symlink_to(tmp_path / "outside")
    Path("w/linked.toml").symlink_to(tmp_path / "outside/secret.toml")
    for name in (
        "../outside/secret.toml",
        str(tmp_path / "outside/secret.toml"),
        "link/secret.toml",
        "linked.toml",
    ):
        assert client.call("open_event", name=name)[1]["messages"][0]["code"] == "E850"
        assert client.call("save_event", name=name, overwrite=True)[1]["messages"][0]["code"] == "E850"
    for name in ("rules/../../outside/secret.ecr", "rules/link/secret.ecr", "rules/run.py", "house.ecr"):
        assert client.call("save_rules", name=name, edits={name: "x"}, overwrite=True)[0] == 400
    for name in ("../outside/a.csv", "link/a.csv", "a.py"):
        assert client.send("POST", f"/api/upload?name={quote(name)}", "x", X_Workbench="1")[0] == 400
    assert client.send("GET", "/../server.py")[0] == 404
    Path("w/rules/linked.ecr").symlink_to(tmp_path / "outside/secret.ecr")
    status, reply = client.call("workspace")
    assert status == 400 and "secret" not in json.dumps(reply)
    assert snapshot("outside") == before


def test_saving_asks_before_it_overwrites_a_changed_file(client):
    name = "rules/options.ecr"
    version = client.call("workspace")[1]["rules"][name]["version"]
    write(f"w/{name}", "# theirs")
    for known in (version, None):
        assert client.call("save_rules", name=name, edits={name: "# mine"}, version=known) == (
            409,
            {"conflict": name},
        )
    assert Path("w", name).read_text() == "# theirs"
    os.link(f"w/{name}", "held.ecr")
    assert client.call("save_rules", name=name, edits={name: "# mine"}, overwrite=True)[0] == 200
    # A file that was replaced in one step leaves the old one untouched.
    assert (Path("w", name).read_text(), Path("held.ecr").read_text()) == ("# mine", "# theirs")


def test_saving_an_event_keeps_its_comments(client):
    edit("w/event.toml", "held = 5", "held = 5  # from the prospectus")
    opened = client.call("open_event", name="event.toml", numbers=",")[1]
    values = opened["values"] | {"held": "1.000,5", "home_market": "", "contact": 'A "#" B'}
    before = Path("w/event.toml").read_text()
    assert (
        client.call("save_event", name="event.toml", numbers=",", values=values, version=opened["version"])[0]
        == 200
    )
    expected = before.replace("held = 5 ", "held = 1000.5 ").replace(
        'home_market = "XSWX"', 'contact = "A \\"#\\" B"'
    )
    assert Path("w/event.toml").read_text() == expected


def test_uploads_have_the_limits_and_overwrite_nothing(client):
    before = snapshot("w")
    too_large = str(limits.INVENTORY_BYTES + 1)
    assert (
        "larger than the limit"
        in client.send("POST", "/api/upload?name=a.csv", X_Workbench="1", Content_Length=too_large)[1]
    )
    assert snapshot("w") == before
    reply = client.send("POST", "/api/upload?name=inventory.csv", "M" * 1_000_000, X_Workbench="1")[1]
    assert (
        json.loads(reply) == {"name": "inventory (2).csv"}
        and snapshot("w")["inventory.csv"] == before["inventory.csv"]
    )
    values = client.call("open_event", name="event.toml")[1]["values"]
    assert (
        "too long"
        in client.call("preview", values=values, inventory="inventory (2).csv")[1]["messages"][0]["message"]
    )


def test_a_malformed_request_is_refused(client):
    assert client.send("POST", "/api/preview", "{", X_Workbench="1")[0] == 400
    assert client.call("preview", edits=[1])[0] == 400


def test_the_workspace_path_is_cut_from_messages_but_not_from_users_text(client):
    path = str(Path("w/notes.txt").resolve())
    text = f"# see {path}\n"
    assert client.call("format", name="rules/a.ecr", edits={"rules/a.ecr": text})[1] == {"text": text}
    write("w/a.toml", f"contact = '{path}'\n")
    assert client.call("open_event", name="a.toml")[1]["values"] == {"contact": path}

    write("w/broken.toml", "kind = \n")
    assert client.call("open_event", name="broken.toml")[1]["messages"][0]["file"] == "broken.toml"
    values = client.call("open_event", name="event.toml")[1]["values"]
    edit("w/inventory.csv", "option", "opton")
    assert (
        client.call("preview", values=values, inventory="inventory.csv")[1]["messages"][0]["file"]
        == "inventory.csv"
    )
