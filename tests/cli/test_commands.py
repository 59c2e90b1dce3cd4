import os
import subprocess
import sys
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest

import ecrules as package
from ecrules.cli import console
from tests.support import ROOT, ecrules, edit, example, process, refusal, snapshot, write


@pytest.mark.parametrize(
    "arguments",
    [
        ("adjust",),
        ("run", *example()),
        ("adjust", *example(), "-o", "a.pdf"),
        ("circular", *example(), "--lang", "fr"),
        ("adjust", *example(), "--set", "closing_price"),
        ("diff", "a", "b", "--decimal", ","),
    ],
)
def test_a_wrong_call_exits_with_2(arguments):
    assert ecrules(*arguments).exit_code == 2


@pytest.mark.parametrize(
    "arguments",
    [
        ("adjust", "none.toml", "none.csv"),
        ("adjust", example()[0], "."),
        ("check", "none"),
        ("verify", "."),
        ("fmt",),
        ("new", "none"),
    ],
)
def test_what_is_not_there_exits_with_1(arguments):
    assert "error E" in refusal(*arguments)


def test_output_is_utf8_in_any_locale():
    result = process(
        "circular", *example(), env={"LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    )
    assert "Kapitalmaßnahme" in result.stdout


@pytest.mark.skipif(not Path("/dev/stdin").exists(), reason="no /dev/stdin")
def test_an_inventory_from_a_pipe():
    result = process("adjust", example()[0], "/dev/stdin", input=example()[1].read_text("utf-8"))
    assert "265.9702" in result.stdout


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_only_on_a_terminal(monkeypatch, capsys, is_terminal):
    progress = console.Progress()
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(console.time, "monotonic", lambda: float("inf"))
    progress("adjusting", 5_000, 9_000)
    assert ("adjusting: 5,000 of 9,000" in capsys.readouterr().err) == is_terminal


def test_init_overwrites_nothing():
    write("w/event.toml", "mine")
    assert ecrules("init", "w").exit_code == 0
    before = snapshot("w")
    assert before["event.toml"] == b"mine" and ".github/workflows/rules.yml" in before
    assert "already has 'rules'" in refusal("init", "w")
    assert snapshot("w") == before


def test_a_run_in_a_workspace_takes_its_rules(workspace):
    edit("rules/common.ecr", "to 8 places", "to 6 places")
    assert ",0.375982," in ecrules("adjust", *example()).stdout


def test_fmt(workspace):
    before = snapshot("rules")
    edit("rules/options.ecr", "strike * R", "strike*R")
    assert ecrules("fmt", "--check").exit_code == 1 and snapshot("rules") != before
    assert ecrules("fmt").exit_code == 0 and snapshot("rules") == before
    write("rules/house.ecr", "let a =  1,5")
    assert "write 1.5" in refusal("fmt")


def test_strict_check_fails_on_a_warning(workspace):
    write("rules/house.ecr", 'figure fee : price\n  de "die Gebühr"\n')
    assert "'fee' has no English wording" in ecrules("check").stderr
    assert (ecrules("check").exit_code, ecrules("check", "--strict").exit_code) == (0, 1)


def test_the_public_api():
    assert sorted(package.__all__) == [
        *("Adjustment", "Diagnostic", "Draft", "EcrulesError", "Edition", "EventStatus", "MissingTermError"),
        *("Rulebook", "__version__", "adjust", "approve", "draft", "issue", "load_rules", "proofread"),
        *("reject", "status", "verify"),
    ]
    result = package.adjust(
        *example(), rules=package.load_rules(), terms={"closing_price": Decimal("0.0378")}
    )
    assert (result.r_factor, result.unconfirmed) == (Decimal("0.37598204"), ())
    assert next(result.rows())["new_contract_size"] == Decimal("265.9702")
    assert [each.code for each in result.warnings] == ["W707"]
    assert package.draft(*example(), language="en").render("pdf").startswith(b"%PDF")
    with pytest.raises(package.EcrulesError, match="float"):
        package.adjust(*example(), terms={"closing_price": 0.0378})
    with pytest.raises(package.MissingTermError) as caught:
        package.adjust(*example(), terms={"closing_price": ""})
    assert caught.value.terms == ("closing_price",)


def test_the_wheel_carries_all_that_a_run_needs(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall("site")
    environment = {"PYTHONPATH": str(tmp_path / "site")}
    where = subprocess.check_output(
        [sys.executable, "-c", "import ecrules.bundled as b; print(b.RULES)"],
        env=os.environ | environment,
        text=True,
    )
    assert where.startswith(str(tmp_path))
    assert process("init", ".", env=environment).returncode == 0
    assert (
        "R = 0.37598204" in process("run", "event.toml", "inventory.csv", "-o", "out", env=environment).stdout
    )
    assert Path("site/ecrules/workbench/static/main.js").exists()
    assert snapshot("site/ecrules/shipped/releases") == snapshot(ROOT / "releases")
