"""The next event on a share never starts from a result that no longer holds."""

import shutil
from pathlib import Path

import pytest

import ecrules as api
from tests.editions.week import EVENT, approved, close, edit, edition, issued, reject, start
from tests.support import OPTION, ecrules, write

pytestmark = pytest.mark.usefixtures("text_only")


@pytest.fixture(autouse=True)
def _a_result(_in_own_folder, text_only):
    start()
    close("46.80")
    issued()


def next_event(inventory):
    return write("y.toml", EVENT.replace("2099-04", "2099-09").replace("series.csv", inventory))


def issue_next():
    return ecrules("issue", "y.toml", "--by", "Issuer")


def correct():
    edit("46.80", "48.60")
    issued()


def test_the_inventory_of_a_corrected_result_is_refused():
    approved(1)
    correct()
    next_event("x.editions/001/inventory.csv")
    told = issue_next().stderr
    assert (
        "E826" in told and "edition 002 has corrected it" in told and "x.editions/002/inventory.csv" in told
    )
    assert "no longer holds" in ecrules("adjust", "y.toml", "--set", "closing_price=45").stderr
    assert any("no longer holds" in each.message for each in api.draft("y.toml").warnings)
    next_event("x.editions/002/inventory.csv")
    assert issue_next().exit_code == 0


@pytest.mark.parametrize(
    "fate",
    [
        correct,
        lambda: issued("--replace", "--set", "closing_price=48"),
        lambda: reject(1),
        lambda: issued("--cancel"),
    ],
    ids=["corrected", "replaced", "rejected", "cancelled"],
)
def test_a_copy_with_new_series_is_known_too(fate):
    copy = Path(shutil.copy(edition(1) / "inventory.csv", "copy.csv"))
    padding = "," * (copy.read_text("utf-8").partition("\n")[0].count(",") - OPTION.count(","))
    write(copy, copy.read_text("utf-8") + OPTION + padding + "\n")
    next_event("copy.csv")
    assert issue_next().exit_code == 0
    fate()
    assert "E826" in ecrules("approve", "y.editions/001", "--by", "Checker").stderr
    assert "E826" in ecrules("issue", "y.toml", "--by", "Issuer", "--replace").stderr


def test_a_copy_of_the_correction_passes_and_a_rejected_correction_does_not_count():
    approved(1)
    shutil.copy(edition(1) / "inventory.csv", "first.csv")
    correct()
    next_event(shutil.copy(edition(2) / "inventory.csv", "second.csv"))
    assert issue_next().exit_code == 0
    reject(2)
    next_event("first.csv")
    assert ecrules("issue", "y.toml", "--by", "Issuer", "--replace").exit_code == 0
