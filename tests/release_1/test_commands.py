"""Each command and each option of release 1, with its effect."""

import json
import os
import shutil
import socket
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from ecrules import __version__
from tests.release_1.inputs import READINGS, a_product_list, has_house_header, house_template
from tests.release_1.support import MEYER_BURGER, OWN_PACK, RULES, TENDER, lost_keys, output, text
from tests.support import Client, ecrules, edit, process, records, serving, snapshot, write

COMMANDS = "run adjust circular explain verify check test fmt diff init new serve"
OWN = (*TENDER, "--rules", "rules")
ONE_TEST = "the factor and the fee"
# Few rules have few mutants. They lack words, so they have warnings.
SMALL_RULES = """\
contract future
column product : text, identifies series
column type : contract
column underlying_isin : isin
column contract_size : shares
event doubling
clause size
  in doubling
  set contract_size = contract_size + contract_size
test "The size doubles"
  given doubling on 2024-06-14
  | contract_size | new_contract_size |
  | 100           | 200               |
"""


@pytest.fixture
def edited():
    """A copy of the rules in which R and the size of futures have other places."""
    shutil.copytree("rules", "edited")
    edit("edited/common.ecr", "to 8 places", "to 6 places")
    edit("edited/futures.ecr", "to 4 places", "to 1 places")


@pytest.fixture
def small():
    write("small/all.ecr", SMALL_RULES)


# Each row: the arguments, what the output shows, and what it does not.
PRINTED = [
    (("adjust", *MEYER_BURGER), "265.9702", "265,9702"),
    (("adjust", *OWN), "101.9855", "101,9855"),
    (("adjust", *OWN, "--german-excel"), ";101,9855;", "101.9855"),
    (("adjust", *OWN, "--set", "min=60", "--set", "max=60"), "0.96391263", "0.98053181"),
    (("circular", *OWN), "Kapitalmaßnahmeinformation", "Tender offer"),
    (("circular", *OWN, "--lang", "de"), "Rückkaufangebot", "Tender offer"),
    (("circular", *OWN, "--lang", "en"), "Tender offer", "Rückkaufangebot"),
    (("circular", *OWN, "--result"), "Ergebnis der Anpassung", "Kapitalmaßnahmeinformation"),
    (("circular", *OWN, "--set", "bands="), "Einziehung", "Stufen"),
    (("explain", *OWN), "R = 0.98053181", '"factor"'),
    (("explain", *OWN, "--product", "MUSF"), "Row 7", "Row 2"),
    (("explain", *OWN, "--row", "3"), "Row 3", "Row 2"),
    (("explain", *OWN, "--json"), '"factor"', "Row 2"),
    (("check",), "10 event kinds", "bundled"),
    (("check", "small"), "1 event kind", "10 event kinds"),
    (("check", "--rules", "small"), "1 event kind", "10 event kinds"),
    (("test", "small"), "1 passed", "Coverage"),
    (("test", "--rules", "small"), "1 passed", "Mutants"),
    (("test", "-k", ONE_TEST), "1 passed", "89 passed"),
    (("test", "--filter", ONE_TEST), "1 passed", "89 passed"),
    (("test", "-k", ONE_TEST, "--coverage"), "not reached: clause future_size", "clause abs"),
    (("test", "small", "--fail-under", "100"), "Coverage: 100%", "not reached"),
    (("test", "small", "--mutate"), "1 noticed by a test", "E920"),
    (("diff", "rules", "edited", *MEYER_BURGER), "0.37598204 -> 0.375982", "```"),
    (("diff", "rules", "edited", *MEYER_BURGER, "--lang", "de"), "sechs", "six"),
    (("diff", "rules", "edited", *MEYER_BURGER, "--lang", "en"), "six", "sechs"),
    (("diff", "rules", "edited", *MEYER_BURGER, "--markdown"), "```diff", " -> "),
    (("new", "rights_issue"), 'kind = "rights_issue"', "bands"),
    (("new", "tender_offer", "--rules", "rules"), "bands", "subscription_price"),
]


def call(value):
    return " ".join(value) if isinstance(value, tuple) else ""


@pytest.mark.parametrize(("arguments", "shown", "absent"), PRINTED, ids=call)
def test_what_a_call_prints(edited, small, arguments, shown, absent):
    printed = output(*arguments)
    assert shown in printed and absent not in printed


STATUSES = [
    (("check", "small"), 0),
    (("check", "small", "--strict"), 1),
    (("check", "nowhere"), 1),
    (("test", "edited", "-k", ONE_TEST), 1),
    (("test", "-k", ONE_TEST, "--fail-under", "1"), 0),
    (("test", "-k", ONE_TEST, "--fail-under", "100"), 1),
    (("fmt", "small", "--check"), 1),
    (("adjust", *TENDER), 1),
    (("adjust", *OWN, "--set", "max=1"), 1),
    (("verify", OWN_PACK, "--rules", "edited"), 1),
    (("init", "."), 1),
    (("new", "split", "-o", "event.toml"), 1),
    (("run", *MEYER_BURGER), 2),
    (("adjust", *MEYER_BURGER, "--set", "held"), 2),
    (("circular", *MEYER_BURGER, "--no-such-option"), 2),
    (("no-such-command",), 2),
]


@pytest.mark.parametrize(("arguments", "status"), STATUSES, ids=call)
def test_the_exit_status(edited, small, arguments, status):
    assert ecrules(*arguments).exit_code == status


def test_a_process_sends_results_to_standard_output_and_warnings_to_standard_error():
    result = process("adjust", *OWN)
    assert result.returncode == 0
    assert len(records(result.stdout)) == 6 and "warning W704" in result.stderr


@pytest.mark.parametrize("option", ["-h", "--help"])
def test_help(option):
    for command in COMMANDS.split():
        assert command in output(option)
        assert command in output(command, option).splitlines()[0]


def test_version():
    assert __version__ in output("--version")


@pytest.mark.parametrize("prepare", READINGS)
@pytest.mark.parametrize(
    "command", [("adjust",), ("circular", "--result", "--lang", "en"), ("explain",)], ids=call
)
def test_the_options_for_reading(command, prepare):
    reading = prepare()
    assert reading.new_size in output(*command, *reading.files, *reading.option)


@pytest.mark.parametrize("prepare", READINGS)
def test_the_options_for_reading_in_diff(edited, prepare):
    reading = prepare()
    assert reading.new_size in output("diff", "rules", "edited", *reading.files, *reading.option)


@pytest.mark.parametrize("prepare", READINGS)
def test_the_options_for_reading_in_run(prepare):
    reading = prepare()
    output("run", *reading.files, *reading.option, "--output", "out")
    assert records(text("out/adjustments.csv"))[0]["new_contract_size"] == reading.new_size


def test_run_writes_the_draft_alone_before_the_close():
    output("run", *OWN, "--set", "closing_price=", "-o", "out")
    assert Path("out/circular.de.txt").exists() and not Path("out/adjustments.csv").exists()
    assert json.loads(text("out/manifest.json"))["waiting_for"] == ["closing_price"]


@pytest.mark.parametrize("option", ["-o", "--output"])
def test_the_formats_of_adjust(option):
    for name in ("a.csv", "a.xlsx", "a.json"):
        assert output("adjust", *OWN, option, name) == ""
    assert records(text("a.csv")) == records(output("adjust", *OWN))
    assert any(101.9855 in row for sheet in openpyxl.load_workbook("a.xlsx") for row in sheet.values)
    data = json.loads(text("a.json"))
    assert data["adjustments"][-1]["new_contract_size"] == "101.9855"
    assert not lost_keys("adjust -o a.json", data)


@pytest.mark.parametrize(
    ("option", "name", "mark"),
    [
        ("-o", "a.txt", b"\n====="),
        ("-o", "a.md", b"\n## "),
        ("-o", "a.html", b"</html>"),
        ("--output", "a.docx", b"word/document.xml"),
        ("--output", "a.pdf", b"%PDF"),
    ],
)
def test_the_formats_of_circular(option, name, mark):
    assert output("circular", *OWN, option, name) == ""
    assert mark in Path(name).read_bytes()


def test_circular_takes_a_template():
    output("circular", *OWN, "-o", "a.docx", "--template", house_template())
    assert has_house_header("a.docx")


def test_the_keys_of_an_explanation():
    data = json.loads(output("explain", *OWN, "--json"))
    assert data["factor"]["value"] == "0.98053181"
    assert not lost_keys("explain --json", data)


def test_run_takes_a_template_and_verify_finds_what_has_moved():
    reading = a_product_list()
    places = dict(zip(("--event", "--inventory"), reading.files, strict=True))
    places |= {"--products": "products.csv", "--template": house_template(), "--rules": "rules"}
    output(
        "run", *reading.files, *reading.option, "--template", "house.docx", "--rules", "rules", "-o", "out"
    )
    assert has_house_header("out/circular.de.docx")
    moved = []
    for option, path in places.items():
        new_place = Path(path).rename(f"moved-{path}")
        assert ecrules("verify", "out", *moved).exit_code == 1, option
        moved += [option, new_place]
        assert "matches" in output("verify", "out", *moved)


@pytest.mark.parametrize("option", ["--junit", "--junit-xml"])
def test_junit(small, option):
    output("test", "small", option, "tests.xml")
    assert [case.get("name") for case in ElementTree.parse("tests.xml").iter("testcase")] == [
        "The size doubles"
    ]


def test_update_renews_an_approved_draft():
    before, arguments = snapshot("rules"), ("test", "-k", "Approved draft: tender offer")
    write("rules/tests/approved/tender_offer.de.txt", "outdated")
    assert ecrules(*arguments).exit_code == 1
    output(*arguments, "--update")
    assert snapshot("rules") == before


def test_mutate_fails_on_a_change_that_no_test_notices():
    write("small/all.ecr", SMALL_RULES + "let unused = 1\n")
    result = ecrules("test", "small", "--mutate")
    assert result.exit_code == 1 and "E920" in result.stdout


@pytest.mark.parametrize(
    "target", [(), ("rules/house",), ("--rules", "rules/house"), ("rules/house/fees.ecr",)], ids=call
)
def test_fmt(target):
    before = snapshot("rules")
    edit("rules/house/fees.ecr", "max - min", "max-min")
    assert ecrules("fmt", *target, "--check").exit_code == 1 and snapshot("rules") != before
    output("fmt", *target)
    assert snapshot("rules") == before


def test_diff_compares_the_events_of_the_tests(small):
    write("other/all.ecr", SMALL_RULES.replace("+ contract_size", "+ 7"))
    assert "200 -> 107" in output("diff", "small", "other")


def test_init():
    output("init", "fresh")
    names = {"README.md", ".github/workflows/rules.yml", *MEYER_BURGER}
    assert names <= snapshot("fresh").keys()
    printed = output("adjust", "fresh/event.toml", "fresh/inventory.csv", "--rules", "fresh/rules")
    assert records(printed)[0]["status"] == "adjusted"


def test_each_kind_of_release_1_is_still_bundled():
    lines = [line for path in RULES.glob("events/*.ecr") for line in text(path).splitlines()]
    kinds = [line.split()[1] for line in lines if line.startswith("event ")]
    assert len(kinds) == 9
    for kind in kinds:
        assert f'kind = "{kind}"' in output("new", kind)


@pytest.mark.parametrize("option", ["-o", "--output"])
def test_new_writes_a_file(option):
    output("new", "split", option, "split.toml")
    assert text("split.toml") == output("new", "split")


@pytest.mark.skipif(os.name != "posix", reason="a shell script stands in for the browser")
@pytest.mark.parametrize(
    ("arguments", "folder", "opens"), [((), ".", True), (("tender", "--no-browser"), "tender", False)]
)
def test_serve(monkeypatch, arguments, folder, opens):
    browser = write("browser", '#!/bin/sh\nprintf %s "$1" > opened\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser.resolve()))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    with serving(*arguments, "--port", port) as address:
        assert address == f"http://127.0.0.1:{port}/"
        assert Path(Client(address).call("workspace")[1]["root"]).samefile(folder)
    assert [text(path) for path in Path().glob("opened")] == ([address] if opens else [])
