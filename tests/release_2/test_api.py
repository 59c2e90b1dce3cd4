"""Each public name, argument and attribute that release 2 added."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import ecrules
from tests.release_1.inputs import READINGS, has_house_header, house_template
from tests.release_1.support import text
from tests.release_2.support import (
    APPROVER,
    EDITIONS,
    ISSUER,
    LOYALTY,
    MEYER_BURGER,
    OWN_PACK,
    SERIES,
    edition,
    event_file,
    manifest,
)
from tests.support import FUTURE, HEADER, edit, records, write

NOTICE = f"{OWN_PACK}/result.en.txt"


@pytest.fixture
def rules():
    return ecrules.load_rules("rules")


def status_of(event, rules, today=date(2099, 1, 5)):
    found = ecrules.status(folder="events", rules=rules, today=today)
    return next(each for each in found if each.file == Path(event_file(event)))


def test_the_names():
    names = {"Edition", "EventStatus", "approve", "issue", "proofread", "status", "verify"}
    assert names <= set(ecrules.__all__) and all(hasattr(ecrules, name) for name in names)


def test_the_inventory_is_the_events_or_a_list(rules):
    assert [row["product"] for row in ecrules.adjust(LOYALTY, rules=rules).rows()] == ["MUS", "MUS", "MUSF"]
    assert ecrules.draft(LOYALTY, None, rules=rules).text == text(f"{OWN_PACK}/circular.de.txt")
    files = [SERIES, write("more.csv", f"{HEADER}\n{FUTURE.replace('MUSF', 'MUSG')}\n")]
    assert list(ecrules.adjust(LOYALTY, files, rules=rules).rows())[-1]["product"] == "MUSG"
    assert "MUSG" in ecrules.draft(LOYALTY, inventory=files, rules=rules).text


def test_a_report(rules):
    report = ecrules.proofread(file=Path(NOTICE), event=LOYALTY, inventory=[SERIES], rules=rules)
    assert report.has_errors is False and sum(report.checked.values()) > 5
    edit(NOTICE, "0.76923077", "0.76923078")
    write(NOTICE, f"{text(NOTICE)}\nThe canteen stays closed for 17 weeks.\n")
    report = ecrules.proofread(NOTICE, LOYALTY, rules=rules)
    error = report.findings[0]
    assert report.has_errors is True and error.severity == "error"
    assert "0.76923078" in error.quote and "0.76923077" in error.message
    assert any("canteen" in passage for passage in report.not_understood)


@pytest.mark.parametrize("prepare", READINGS)
def test_the_keywords_for_reading(prepare):
    reading = prepare()
    terms = reading.keywords.get("terms", {}) | {"closing_price": Decimal("48.60")}
    keywords = reading.keywords | {"terms": terms}
    folder = ecrules.issue(*reading.files, by=ISSUER, **keywords).folder
    assert records(text(folder / "adjustments.csv"))[0]["new_contract_size"] == reading.new_size
    assert not ecrules.proofread(folder / "result.en.txt", *reading.files, **keywords).has_errors


def test_issuing_and_approving_an_edition(rules):
    issued = ecrules.issue(
        event=Path(MEYER_BURGER[0]),
        inventory=[MEYER_BURGER[1]],
        by=ISSUER,
        rules=rules,
        template=house_template(),
    )
    assert isinstance(issued, ecrules.Edition) and issued.folder == Path("event.editions/001")
    assert (issued.number, issued.kind, issued.date) == (1, "result", "2024-03-19")
    assert (issued.issued_by, issued.approved_by, issued.blockers) == (ISSUER, None, ())
    assert has_house_header(str(issued.folder / "circular.de.docx"))
    approved = ecrules.approve(issued, by=APPROVER, accept_unconfirmed=True)
    assert isinstance(approved, ecrules.Edition)
    assert (approved.folder, approved.approved_by) == (issued.folder, APPROVER)


def test_approving_a_stored_edition_by_its_folder():
    assert ecrules.approve(str(edition("replaced", 2)), by=APPROVER).approved_by == APPROVER
    with pytest.raises(ecrules.EcrulesError) as caught:
        ecrules.approve(edition("updated", 2), by=APPROVER)
    assert caught.value.diagnostics[0].code == "E822"
    approved = ecrules.approve(edition=edition("updated", 2), by=APPROVER, accept_unconfirmed=True)
    assert approved.unconfirmed == tuple(manifest(approved.folder)["edition"]["unconfirmed"])


def test_replacing_and_cancelling(rules):
    replacing = ecrules.issue(LOYALTY, by=ISSUER, rules=rules, replace=True)
    ecrules.approve(replacing, by=APPROVER, accept_unconfirmed=True)
    cancelling = ecrules.issue(LOYALTY, by=ISSUER, rules=rules, cancel=True)
    assert [(each.number, each.kind) for each in (replacing, cancelling)] == [
        (3, "update"),
        (4, "cancellation"),
    ]


def test_verify():
    assert ecrules.verify(OWN_PACK) == [] == ecrules.verify(folder=edition("corrected", 3), replay=True)
    Path(SERIES).unlink()
    (difference,) = ecrules.verify(OWN_PACK)
    assert isinstance(difference, str) and "series.csv" in difference
    assert ecrules.verify(OWN_PACK, replay=True) == []


def test_the_status_of_an_event(rules):
    assert len(ecrules.status()) == 7
    found = status_of("updated", rules)
    assert isinstance(found, ecrules.EventStatus)
    assert (found.company, found.kind) == ("Muster AG", "loyalty_shares")
    assert (found.issue_date, found.last_cum_date, found.ex_date) == (
        "2099-09-15",
        "2099-09-21",
        "2099-09-22",
    )
    assert "002" in found.next_step


def test_the_next_step_follows_the_day(rules):
    ecrules.approve(edition("replaced", 2), by=APPROVER)
    steps = {status_of("replaced", rules, date(2099, 6, day)).next_step for day in (19, 22, 23)}
    assert len(steps) == 3


@pytest.mark.parametrize("event", EDITIONS)
def test_the_stored_editions_of_an_event(event, rules):
    found = status_of(event, rules).editions
    for number, (each, (kind, state)) in enumerate(zip(found, EDITIONS[event], strict=True), 1):
        assert (each.folder, each.number, each.kind) == (edition(event, number), number, kind)
        assert (each.issued_by, each.approved_by) == (ISSUER, APPROVER if state == "approved" else None)
        record = manifest(each.folder)["edition"]
        assert each.date == record["date"]
        if state != "blocked":
            assert (each.blockers, each.unconfirmed) == ((), tuple(record["unconfirmed"]))
