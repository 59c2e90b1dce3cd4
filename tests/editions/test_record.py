import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ecrules as api
from ecrules.editions import staging
from tests.editions.week import approve, close, contents, edit, edition, issue, issued, start
from tests.support import ecrules

pytestmark = pytest.mark.usefixtures("without_pdf")


def test_a_changed_byte_in_any_file_is_found():
    start()
    close()
    issued()
    approve(1, "--accept-unconfirmed")
    files = contents(edition(1))
    assert len(files) > 40
    for path, data in files.items():
        for position in (0, len(data) // 2, len(data) - 1):
            path.write_bytes(data[:position] + bytes([data[position] ^ 1]) + data[position + 1 :])
            assert ecrules("verify", edition(1)).exit_code == 1, (path, position)
        path.write_bytes(data)
    (edition(1) / "final" / "extra.txt").write_text("x")
    assert api.verify(edition(1)) == ["final/extra.txt is not part of this pack"]


def test_a_replay_says_what_differs():
    start()
    close()
    assert ecrules("run", "x.toml", "-o", "out").exit_code == 0
    moved = Path(shutil.move("out", "far/away"))
    Path("series.csv").unlink()
    assert ecrules("verify", moved, "--replay").exit_code == 0
    edit("round half up to 0 places", "round up to 0 places", moved / "replay/rules/options.ecr")
    found = ecrules("verify", moved, "--replay").stdout
    assert "adjustments.csv, row 2 (MUS): new_contract_size is 108, but the replay gives 109" in found


def test_a_run_replaces_its_own_replay_folder_and_no_other():
    start()
    assert ecrules("run", "x.toml", "-o", "out").exit_code == 0
    close()
    assert ecrules("run", "x.toml", "-o", "out").exit_code == 0 and api.verify("out", replay=True) == []
    Path("out/replay/mine.txt").write_text("mine")
    assert "E803" in ecrules("run", "x.toml", "-o", "out").stderr and Path("out/replay/mine.txt").exists()


@pytest.mark.parametrize("name", ["Anna Muster", " anna  MUSTER ", "Muster, Anna"])
def test_the_issuer_cannot_approve(name):
    start()
    issue(by="Anna Muster")
    assert "a second person" in approve(1, by=name).stderr and not (edition(1) / "final").exists()


def test_only_approved_documents_lack_the_draft_mark():
    start()
    issued()
    assert approve(1).exit_code == 0
    text = (edition(1) / "final" / "Süd-West-AG_2099-04-28_001_circular.de.txt").read_text("utf-8")
    assert "Bezugsrecht" in text and not any(each in text for each in ("ENTWURF", "[", "Anhang"))
    assert "already approved by Checker" in approve(1, by="Third").stderr


def test_a_flagged_sentence_is_not_approved(workspace):
    start()
    edit(
        "set settlement_price = settlement_price * R",
        "set settlement_price = settlement_price * R * R",
        "rules/futures.ecr",
    )
    edit("future,XS", "dividend_future,XS", "series.csv")
    issued()
    assert "zu prüfen: Regel geändert" in approve(1, "--accept-unconfirmed").stderr


def test_a_changed_edition_is_neither_approved_nor_followed():
    start()
    issued()
    edit("30,00", "20,00", edition(1) / "circular.de.txt")
    close()
    assert "E823" in approve(1).stderr and "E823" in issue().stderr


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_leaves_no_half_edition(monkeypatch, error):
    start()
    issued()
    close()
    before, write = contents("."), staging.write_to_disk

    def fail_late(path, content):
        if path.suffix == ".docx":
            raise error
        write(path, content)

    monkeypatch.setattr(staging, "write_to_disk", fail_late)
    assert issue().exit_code == 1 and approve(1).exit_code == 1
    assert contents(".") == before


def test_what_a_kill_left_is_no_edition():
    start()
    Path("x.editions/.unfinished-00").mkdir(parents=True)
    assert api.status()[0].editions == ()
    issued()
    assert [path.name for path in Path("x.editions").iterdir()] == ["001"]


def test_two_people_never_share_a_number():
    start()
    command = [sys.executable, "-m", "ecrules", "issue", "x.toml", "--by"]
    runs = [
        subprocess.Popen(
            [*command, name, "--set", f"subscription_price={price}"],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        for name, price in (("A", 30), ("B", 31))
    ]
    won = {run.args[6] for run in runs if run.communicate() and run.returncode == 0}
    manifests = [json.loads(path.read_text("utf-8")) for path in Path("x.editions").glob("*/manifest.json")]
    assert won and sorted(each["edition"]["issued_by"] for each in manifests) == sorted(won)


def test_status_lists_events_by_date_and_names_a_broken_one():
    start()
    Path("later").mkdir()
    Path("later/y.toml").write_text(Path("x.toml").read_text("utf-8").replace("04-28", "03-03"), "utf-8")
    Path("broken.toml").write_text('kind = "split"\ncompany = "Halb AG"\n')
    Path("pyproject.toml").write_text("[project]\n")
    rows = json.loads(ecrules("status", "--json").stdout)
    assert [each["file"] for each in rows] == ["later/y.toml", "x.toml", "broken.toml"]
    assert rows[2]["next_step"].startswith("needs mending: 'isin' is missing")
