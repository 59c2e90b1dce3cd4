"""Each command and each option that release 2 added, with its effect.

test_editions.py has more on `issue`, `approve` and `verify`, and test_workspace.py has `upgrade`.
"""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.release_1.inputs import READINGS, has_house_header, house_template
from tests.release_1.support import output, text
from tests.release_2.support import (
    BUNDLED_PACK,
    HOUSE_RULES,
    ISSUER,
    LOYALTY,
    MEYER_BURGER,
    OWN_PACK,
    RULES,
    SERIES,
    edition,
    issue,
    lost_keys,
    manifest,
    round_house_sizes_to_one_place,
)
from tests.support import adjusted, ecrules, edit, records, refusal, snapshot, write

COMMANDS = "proofread issue approve status confirm doc upgrade"
NOTICE = f"{OWN_PACK}/result.en.txt"


@pytest.fixture
def edited():
    """A copy of the rules in which R has six places."""
    shutil.copytree("rules", "edited")
    edit("edited/common.ecr", "to 8 places", "to 6 places")


@pytest.fixture
def two_files():
    """The options of the event's inventory, and its future."""
    header, *options, future = text(SERIES).splitlines()
    return write("options.csv", "\n".join([header, *options])), write("futures.csv", f"{header}\n{future}")


def call(value):
    return " ".join(map(str, value)) if isinstance(value, tuple) else ""


# Each row: the arguments, what the output shows, and what it does not.
PRINTED = [
    (("adjust", LOYALTY), "130.00,", "130.0000"),
    (("circular", LOYALTY), "Treueaktien", "loyalty"),
    (("explain", LOYALTY), "0.76923077", '"factor"'),
    (("status",), "events/corrected.toml", "replay"),
    (("status", "events"), "corrected.toml", "Meyer Burger"),
    (("diff", "rules", "edited", LOYALTY), "0.76923077 -> 0.769231", "0.92962963"),
    (("diff", "rules", "edited", "--editions"), "0.92962963 -> 0.929630", "0.37598204"),
    (("diff", "rules", "edited", "events", "--editions", "--markdown"), "0.929630", "0.92962963 ->"),
    (("doc",), "House rule 22", "</html>"),
    (("doc", RULES), "rights_issue", "House rule 22"),
    (("doc", "--rules", RULES), "rights_issue", "House rule 22"),
    (("new",), "loyalty_shares", "[terms]"),
    (("new", "--rules", RULES), "rights_issue", "loyalty_shares"),
    (("new", "loyalty_shares"), "granted", "subscription_price"),
]


@pytest.mark.parametrize(("arguments", "shown", "absent"), PRINTED, ids=call)
def test_what_a_call_prints(edited, arguments, shown, absent):
    printed = output(*arguments)
    assert shown in printed and absent not in printed


STATUSES = [
    (("proofread", NOTICE, LOYALTY), 0),
    (("proofread", f"{OWN_PACK}/circular.de.docx", LOYALTY, SERIES), 0),
    (
        (
            "proofread",
            edition("cancelled", 2) / "final/Muster-AG_2099-08-25_002_cancellation.en.pdf",
            LOYALTY,
        ),
        1,
    ),
    (("proofread", f"{BUNDLED_PACK}/circular.en.txt", *MEYER_BURGER), 0),
    (("proofread", NOTICE, LOYALTY, "--set", "granted=4"), 1),
    (("proofread", NOTICE, LOYALTY, "--rules", RULES), 1),
    (("proofread", NOTICE), 2),
    (("issue", LOYALTY), 2),
    (("issue", "event.toml", "--by", ISSUER, "--cancel"), 1),
    (("approve", edition("replaced", 2)), 2),
    (("status", "nowhere"), 1),
    (("doc", "-o", "rulebook.xyz"), 2),
    (("upgrade", "--undo", "--dry-run"), 2),
    (("upgrade", "events"), 1),
]


@pytest.mark.parametrize(("arguments", "status"), STATUSES, ids=call)
def test_the_exit_status(arguments, status):
    assert ecrules(*arguments).exit_code == status


@pytest.mark.parametrize("option", ["-h", "--help"])
def test_help(option):
    for command in COMMANDS.split():
        assert command in output(option)
        assert command in output(command, option).splitlines()[0]


def test_a_command_takes_the_workspaces_rules_from_any_of_its_folders(monkeypatch):
    monkeypatch.chdir("events")
    assert adjusted("updated.toml")[-1]["new_contract_size"] == "130.00"


@pytest.mark.parametrize(
    "command",
    [("adjust",), ("circular", "--result"), ("explain",), ("diff", "rules", "edited"), ("proofread", NOTICE)],
    ids=call,
)
def test_several_files_count_as_one_inventory(edited, two_files, command):
    edit("edited/house/loyalty_shares.ecr", "to 2 places", "to 1 places")
    whole = output(*command, LOYALTY, *two_files)
    assert whole != ecrules(*command, LOYALTY, two_files[0]).stdout


def test_run_takes_several_files_and_verify_finds_each_after_a_move(two_files):
    output("run", LOYALTY, *two_files, "-o", "out")
    assert [row["product"] for row in records(text("out/adjustments.csv"))] == ["MUS", "MUS", "MUSF"]
    options, futures = (path.rename(f"moved-{path}") for path in two_files)
    assert ecrules("verify", "out", "--inventory", options).exit_code == 1
    assert ecrules("verify", "out", "--inventory", options, "--inventory", futures).exit_code == 0


@pytest.mark.parametrize("prepare", READINGS[1:])
def test_an_event_says_how_to_read_its_inventory(prepare):
    reading = prepare()
    ((keyword, value),) = reading.keywords.items()
    key = "product_list" if keyword == "products" else keyword
    write("event.toml", f'inventory = ["{reading.files[1]}"]\n{key} = "{value}"\n{text(reading.files[0])}')
    assert adjusted("event.toml")[0]["new_contract_size"] == reading.new_size


@pytest.mark.parametrize(("language", "label"), [("de", "Kontraktgröße"), ("en", "contract size")])
def test_adjust_writes_a_workbook_with_labels(language, label):
    output("adjust", LOYALTY, "-o", "a.xlsx", "--lang", language)
    cells = [str(cell) for sheet in openpyxl.load_workbook("a.xlsx") for row in sheet.values for cell in row]
    assert any(label in cell for cell in cells) and "new_contract_size" not in cells


@pytest.mark.parametrize("prepare", READINGS)
def test_the_options_for_reading_in_issue_and_proofread(prepare):
    reading = prepare()
    arguments = (*reading.files, *reading.option, "--set", "closing_price=48.60")
    output("issue", *arguments, "--by", ISSUER)
    assert records(text("event.editions/001/adjustments.csv"))[0]["new_contract_size"] == reading.new_size
    assert ecrules("proofread", "event.editions/001/result.en.txt", *arguments).exit_code == 0


def test_issue_takes_rules_and_a_template(edited):
    output("issue", *MEYER_BURGER, "--by", ISSUER, "--rules", "edited", "--template", house_template())
    record = manifest("event.editions/001")
    assert (record["r_factor"], record["edition"]["issued_by"]) == ("0.375982", ISSUER)
    assert record["edition"]["documents"] == ["circular", "result"]
    assert has_house_header("event.editions/001/circular.de.docx")


def test_proofread_gives_its_findings_as_json():
    edit(NOTICE, "0.76923077", "0.76923078")
    result = ecrules("proofread", NOTICE, LOYALTY, "--json")
    findings = json.loads(result.stdout)
    assert result.exit_code == 1 and not lost_keys("proofread --json", findings)
    error = next(each for each in findings if each["severity"] == "error")
    assert "0.76923078" in error["quote"] and "0.76923077" in error["message"]


def status_by_file(*arguments):
    return {row["file"]: row for row in json.loads(output("status", "--json", *arguments))}


def test_status_gives_each_event_as_json():
    rows = status_by_file()
    assert not lost_keys("status --json", list(rows.values()))
    by_ex_day = ("closed", "corrected", "replaced", "blocked", "cancelled", "updated")
    assert list(rows) == ["event.toml", *(f"events/{name}.toml" for name in by_ex_day)]
    facts = {"company": "Muster AG", "kind": "loyalty_shares", "issue_date": "2099-09-15"}
    facts |= {"last_cum_date": "2099-09-21", "ex_date": "2099-09-22"}
    assert facts.items() <= rows[LOYALTY].items() and "002" in rows[LOYALTY]["next_step"]
    assert status_by_file("--rules", RULES)[LOYALTY]["last_cum_date"] is None


def test_confirm_alone_only_shows_the_flagged_texts():
    round_house_sizes_to_one_place()
    before = snapshot("rules")
    assert "loyalty_shares.ecr:" in ecrules("confirm").output
    assert snapshot("rules") == before


def test_confirm_takes_a_place():
    round_house_sizes_to_one_place()
    assert ecrules("check", "--strict").exit_code == 1
    line = next(n for n, each in enumerate(text(HOUSE_RULES).splitlines(), 1) if "gröber" in each)
    output("confirm", f"{HOUSE_RULES}:{line}")
    assert ecrules("check", "--strict").exit_code == 0


def test_confirm_takes_all_texts_of_the_named_rules():
    round_house_sizes_to_one_place()
    shutil.copytree("rules", "copied")
    output("confirm", "--all", "--rules", "copied")
    assert [ecrules("check", "--strict", each).exit_code for each in ("copied", "rules")] == [0, 1]


def test_a_flagged_text_keeps_an_edition_from_being_approved():
    round_house_sizes_to_one_place()
    issue("updated", "--replace")
    assert manifest(edition("updated", 3))["edition"]["blockers"]
    assert "E821" in refusal("approve", edition("updated", 3), "--by", "Third desk", "--accept-unconfirmed")


def test_check_puts_a_rewritten_text_on_record_unless_it_is_strict():
    edit(HOUSE_RULES, "more coarsely than usual", "less finely than usual")
    recorded = text("rules/confirmed.lock")
    assert ecrules("check", "--strict").exit_code == 1 and text("rules/confirmed.lock") == recorded
    output("check")
    assert ecrules("check", "--strict").exit_code == 0


@pytest.mark.parametrize(
    ("option", "name", "mark"), [("-o", "a.md", "\n## "), ("--output", "a.html", "</html>")]
)
def test_the_formats_of_doc(option, name, mark):
    output("doc", option, name)
    assert mark in text(name) and "House rule 22" in text(name)


def test_init_writes_what_git_and_an_upgrade_need():
    output("init", "fresh")
    assert "* -text" in text("fresh/.gitattributes").splitlines()
    assert Path("fresh/rules/confirmed.lock").is_file() and Path("fresh/rules/.release").is_dir()


def test_each_kind_of_release_2_is_still_bundled(monkeypatch):
    monkeypatch.chdir("..")
    lines = [line for path in RULES.glob("events/*.ecr") for line in text(path).splitlines()]
    kinds = [line.split()[1] for line in lines if line.startswith("event ")]
    assert len(kinds) == 13
    for kind in kinds:
        assert f'kind = "{kind}"' in output("new", kind)
