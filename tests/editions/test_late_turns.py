"""What changes after readers were told, and what other events on the share mean for an edition."""

import shutil
from pathlib import Path

import pytest

import ecrules as api
from ecrules import bundled
from tests.editions.week import (
    EVENT,
    approve,
    approved,
    close,
    edit,
    edition,
    issue,
    issued,
    next_step,
    reject,
    said,
    start,
)
from tests.support import FUTURE, HEADER, ISIN, OPTION, ecrules, example, records, write

pytestmark = pytest.mark.usefixtures("text_only")


@pytest.fixture(autouse=True)
def _an_event(_in_own_folder, text_only):
    start()


def sent(*options):
    issued(*options)
    number = api.status()[0].editions[-1].number
    approved(number)
    return api.status()[0].editions[-1]


def seen_by_the_approver(folder):
    result = ecrules("approve", folder, "--by", "Checker", "--dry-run")
    return result.stdout + result.stderr


def test_a_rule_edit_before_the_result_brings_an_update_with_it():
    shutil.copytree(bundled.RULES, "rules")
    sent()
    edit("round half up to 4 places", "round half up to 3 places", "rules/options.ecr")
    close()
    issued()
    assert "three decimal places" in said(2, "update.en").partition("New version")[0]


def test_a_new_series_before_the_result_brings_no_update():
    sent()
    write("series.csv", Path("series.csv").read_text("utf-8") + FUTURE.replace("-06-", "-09-") + "\n")
    close()
    assert sent().documents == ("result",)


def test_a_product_that_drops_out_is_warned_of_and_announced():
    sent()
    edit(FUTURE + "\n", "", "series.csv")
    close()
    assert "which the inventory no longer has" in issue().stderr
    assert "which the inventory no longer has" in seen_by_the_approver(edition(2))
    assert FUTURE.split(",")[0] in said(2, "update.en")


def test_a_forgotten_product_gets_the_circulars_sentences_with_its_correction():
    edit(FUTURE + "\n", "", "series.csv")
    close()
    sent()
    start(Path("x.toml").read_text("utf-8"))
    assert sent().documents == ("update", "correction")
    assert "Futures" in said(2, "update.en") and "void" not in said(2, "update.en")


def test_a_postponed_event_withdraws_its_result_and_gets_a_new_one():
    close()
    sent()
    edit("closing_price = 48.60\n", "")
    edit("2099-04-28", "2099-05-12")
    assert "update to be issued" in next_step()
    assert "withdraws the result" in issue().stderr
    approved(2)
    assert "Das bereits mitgeteilte Ergebnis ist gegenstandslos." in said(2, "update.de")
    assert next_step() == "closing price due on 2099-05-11"
    write("y.toml", EVENT.replace("2099-04", "2099-09").replace("series.csv", "x.editions/001/inventory.csv"))
    assert "an update has withdrawn it" in ecrules("issue", "y.toml", "--by", "Issuer").stderr
    Path("y.toml").unlink()
    close("47.00")
    assert sent().documents == ("result",)


def test_a_forgotten_set_withdraws_nothing():
    sent("--set", "closing_price=48.60")
    assert "E510" in issue().stderr


def test_a_moved_day_with_the_old_price_is_warned_of():
    close()
    sent()
    edit("2099-04-28", "2099-05-12")
    assert "the last cum day has moved, but not closing_price" in issue().stderr


def test_readers_get_the_whole_text_if_the_corrected_result_is_never_sent():
    close("46.80")
    issued()
    edit("46.80", "48.60")
    sent()
    assert "002 builds on 001, which nobody has approved" in next_step()
    reject(1)
    assert next_step().startswith("result to be issued")
    assert sent().documents == ("circular", "result")
    assert next_step() == "done"


def test_a_lost_approved_edition_keeps_its_number():
    sent()
    edit("held = 4", "held = 5")
    sent()
    shutil.move(edition(2), "sent")
    edit("held = 5", "held = 6")
    assert "has approved an edition 002" in issue().stderr and "has approved an edition 002" in next_step()
    shutil.move("sent", edition(2))
    assert sent().number == 3


def test_the_approver_hears_of_the_rejection_and_of_a_price_that_the_file_does_not_give():
    close("48.60")
    issued()
    reject(1, "The ratio is 5:1")
    issued("--set", "closing_price=48.06")
    told = seen_by_the_approver(edition(2))
    assert "The ratio is 5:1" in told and "closing_price was 48.06 and is now 48.60" in told


def test_an_edited_document_to_send_is_named():
    sent()
    document = next((edition(1) / "final").iterdir())
    write(document, "other words")
    assert document.name in next_step() and "has changed" in approve(1).stderr


def test_a_second_file_for_one_event_is_warned_of():
    sent()
    write("y.toml", EVENT.replace("held = 4", "held = 5"))
    twin = "x.editions/001 has the same ISIN, kind and ex-day"
    assert twin in ecrules("issue", "y.toml", "--by", "Issuer").stderr
    assert twin in seen_by_the_approver("y.editions/001")


def issue_next(inventory):
    text = EVENT.replace("2099-04", "2099-09").replace("series.csv", inventory)
    write("y.toml", text + "closing_price = 45\nstandard_size = 100\n")
    return ecrules("issue", "y.toml", "--by", "Issuer")


def test_a_start_from_before_the_earlier_result_is_warned_of():
    close()
    sent()
    assert "is from before the result x.editions/001" in issue_next("series.csv").stderr


def test_a_start_from_an_open_or_outdated_result_is_warned_of():
    close("46.80")
    issued()
    edit("46.80", "48.60")
    told = issue_next("x.editions/001/inventory.csv").stderr
    assert "which nobody has approved" in told and "closing_price was 46.80 and is now 48.60" in told


def test_a_correction_puts_the_following_event_back_on_the_list():
    close("46.80")
    sent()
    assert "the inventory comes from" not in issue_next("x.editions/001/inventory.csv").stderr
    ecrules("approve", "y.editions/001", "--by", "Checker", "--accept-unconfirmed")
    assert api.status()[1].next_step == "done"
    edit("46.80", "48.60")
    assert "y.editions/001 starts from this event's result" in issue().stderr
    approved(2)
    assert "start from x.editions/002/inventory.csv, and issue again" in api.status()[1].next_step
    again = issue_next("x.editions/002/inventory.csv")
    assert again.exit_code == 0 and "no longer there" not in again.stderr
    assert api.status()[1].next_step == "edition 002 awaits approval"


def test_a_copy_that_lacks_what_the_correction_added_is_refused():
    edit(FUTURE + "\n", "", "series.csv")
    close()
    sent()
    shutil.copy(edition(1) / "inventory.csv", "copy.csv")
    start(Path("x.toml").read_text("utf-8"))
    sent()
    assert "E826" in issue_next("copy.csv").stderr


def test_an_update_names_the_former_kind_in_words():
    text = (
        EVENT.partition("held")[0].replace("rights_issue", "split") + "shares_before = 1\nshares_after = 2\n"
    )
    start(text)
    sent()
    start(text.replace("split", "reverse_split").replace("before = 1", "before = 4"))
    issued()
    assert "Kapitalmaßnahme Aktiensplit Aktienzusammenlegung" in said(2, "update.de")


def export_after(number, file):
    """As the exchange's system would give it: without ecrules' own columns."""
    rows = records((edition(number) / "inventory.csv").read_text("utf-8"))
    lines = [",".join(row[name] for name in HEADER.split(",")) for row in rows]
    write(file, "\n".join([HEADER, *lines, ""]))


def test_a_correction_from_an_export_after_the_event_is_warned_of():
    close()
    sent()
    export_after(1, "series.csv")
    edit("48.60", "48.66")
    assert "would be adjusted twice" in issue().stderr
    assert "would be adjusted twice" in seen_by_the_approver(edition(2))


def test_an_export_without_a_stamp_is_known_by_its_series():
    close("46.80")
    sent()
    export_after(1, "export.csv")
    assert "x.editions" not in issue_next("export.csv").stderr
    edit("46.80", "48.60")
    assert "y.editions/001 starts from this event's result" in issue().stderr
    assert "edition 002 has corrected it" in seen_by_the_approver("y.editions/001")


@pytest.mark.parametrize(
    ("changes", "is_missed"),
    [
        (("44.00", "46.00"), True),
        (("44.00,0,100,5.85,120", "46.00,0,100,5.85,0"), False),
        (("-12-18", "-04-23"), False),
    ],
    ids=["open", "without open interest", "expired"],
)
def test_a_lost_series_is_warned_of(changes, is_missed):
    write("series.csv", "\n".join([HEADER, OPTION, OPTION.replace(*changes), FUTURE, ""]))
    sent()
    start()
    close()
    assert ("a series of MUS that had open interest" in issue().stderr) is is_missed


def test_a_postponed_settlement_withdraws_its_result():
    shutil.copy(example("cash-takeover")[0], "x.toml")
    shutil.copy(example("cash-takeover")[1], "series.csv")
    edit("[terms]", 'inventory = "series.csv"\n[terms]')
    assert sent().kind == "result"
    rows = records(Path("series.csv").read_text("utf-8"))
    names = [name for name in rows[0] if name != "fair_value"]
    write(
        "series.csv", "\n".join([",".join(names), *(",".join(row[name] for name in names) for row in rows)])
    )
    edit("2027-04-27", "2027-05-11")
    assert sent().withdraws_result


def test_a_postponed_event_without_a_price_withdraws_its_result():
    text = EVENT.partition("held")[0].replace("rights_issue", "split").replace("2099-", "2026-")
    start(text + "shares_before = 1\nshares_after = 2\n")
    sent()
    edit("issue_date = 2026-04-20", "issue_date = 2026-04-27")
    assert sent().kind == "result"
    edit("2026-04-28", "2099-04-28")
    assert "update to be issued" in api.status()[0].next_step
    assert sent().withdraws_result
    assert next_step() == "result due on 2099-04-27"


def test_an_event_that_is_moved_in_its_workspace_keeps_its_rules():
    shutil.copytree(bundled.RULES, "rules")
    issued()
    Path("april").mkdir()
    for name in ("x.toml", "series.csv", "x.editions"):
        shutil.move(name, "april")
    assert "rules have changed" not in seen_by_the_approver("april/x.editions/001")


@pytest.mark.parametrize("day", ["2099-04-28", "2099-04-26"])
def test_a_result_on_or_before_the_day_of_another_is_warned_of(day):
    close()
    sent()
    split = EVENT.partition("held")[0].replace("rights_issue", "split").replace("2099-04-28", day)
    write("y.toml", split + "shares_before = 1\nshares_after = 3\nclosing_price = 45\n")
    assert "x.editions/001 adjusts the same series" in ecrules("issue", "y.toml", "--by", "Issuer").stderr
    assert "x.editions/001 adjusts the same series" in seen_by_the_approver("y.editions/001")


def test_an_announced_event_on_the_share_is_named_and_so_is_one_without_its_file():
    sent()
    write("y.toml", EVENT.replace("2099-04-28", "2099-04-30"))
    assert "x.editions/001 announces another event" in ecrules("issue", "y.toml", "--by", "Issuer").stderr
    Path("x.toml").unlink()
    assert "its event file is gone" in seen_by_the_approver("y.editions/001")


def test_the_approver_hears_that_the_events_own_inventory_was_not_the_one_issued():
    shutil.copy("series.csv", "monday.csv")
    issued("monday.csv")
    assert "is not what this edition was made from" not in seen_by_the_approver(edition(1))
    edit("48.7125", "48.9", "series.csv")
    assert "series.csv, which is not what this edition was made from" in seen_by_the_approver(edition(1))


def test_the_approver_of_a_cancellation_hears_that_the_event_has_moved():
    sent()
    edit("2099-04-20", "2099-04-22")
    issued("--cancel")
    assert "differs" not in seen_by_the_approver(edition(2))
    edit("2099-04-28", "2099-05-12")
    assert "differs from what is cancelled: ex_date was 2099-04-28" in seen_by_the_approver(edition(2))


def test_an_approved_edition_that_gave_way_to_another_of_its_number_is_remembered():
    sent()
    shutil.move("x.editions", "theirs")
    edit("held = 4", "held = 5")
    sent()
    shutil.copy(next(Path("theirs").glob("approval-001-*.json")), "x.editions")
    assert "has approved another edition 001" in next_step()


NEW = "XS0000000017"


def change_the_isin():
    start(EVENT.partition("held")[0].replace("rights_issue", "isin_change") + f'new_isin = "{NEW}"\n')
    sent()


def issue_on(isin, month="09"):
    """With none of the first event's series."""
    write("later.csv", "\n".join([HEADER, OPTION.replace("44.00", "50.00").replace(ISIN, isin), ""]))
    write(
        "y.toml", EVENT.replace("-04-", f"-{month}-").replace("series.csv", "later.csv").replace(ISIN, isin)
    )
    return ecrules("issue", "y.toml", "--by", "Issuer").stderr


@pytest.mark.parametrize(
    ("isin", "month", "is_wrong"),
    [(ISIN, "09", True), (NEW, "09", False), (ISIN, "01", False), (NEW, "01", True)],
)
def test_an_event_names_the_isin_of_its_day(isin, month, is_wrong):
    change_the_isin()
    fault = f"names the ISIN {isin}, but x.editions/001 changes {ISIN} to {NEW} on 2099-04-28"
    assert (fault in issue_on(isin, month)) is is_wrong
    assert (fault in seen_by_the_approver("y.editions/001")) is is_wrong


@pytest.mark.parametrize("how", ["cancelled", "mended"])
def test_an_isin_whose_change_no_longer_holds_is_warned_of_on_both_sides(how):
    change_the_isin()
    assert "names the ISIN" not in issue_on(NEW)
    if how == "mended":
        edit(NEW, "XS0000000025")
    told = issue(*["--cancel"] * (how == "cancelled")).stderr
    assert f"y.editions/001 names the ISIN {NEW}, but by this edition the change to it does not hold" in told
    approved(2)
    assert "by x.editions/002 the change to it does not hold" in seen_by_the_approver("y.editions/001")


def test_cancelling_a_duplicate_is_warned_of():
    sent()
    write("y.toml", EVENT)
    ecrules("issue", "y.toml", "--by", "Issuer")
    fault = "y.editions/001 announces one with the same ISIN and kind, which still stands"
    assert fault in issue("--cancel").stderr and fault in seen_by_the_approver(edition(2))
    assert "still stands" not in ecrules("issue", "y.toml", "--by", "Issuer", "--cancel").stderr


def test_the_approver_hears_of_an_event_that_only_the_issuer_has():
    sent()
    issue_next("series.csv")
    assert "your copy lacks" not in seen_by_the_approver("y.editions/001")
    shutil.rmtree("x.editions")
    assert "had x.editions/001 on the same share, which your copy lacks" in seen_by_the_approver(
        "y.editions/001"
    )


def test_a_correction_reaches_every_event_down_the_chain():
    def issue_third(number):
        text = EVENT.replace("2099-04", "2099-11").replace(
            "series.csv", f"y.editions/00{number}/inventory.csv"
        )
        write("z.toml", text + "closing_price = 42\nstandard_size = 100\n")
        return ecrules("issue", "z.toml", "--by", "Issuer", *["--replace"] * (number - 1))

    close("46.80")
    sent()
    issue_next("x.editions/001/inventory.csv")
    ecrules("approve", "y.editions/001", "--by", "Checker", "--accept-unconfirmed")
    assert issue_third(1).exit_code == 0
    edit("46.80", "48.60")
    sent()
    refusal = ecrules("approve", "z.editions/001", "--by", "Checker", "--accept-unconfirmed").stderr
    assert "E826" in refusal and "correct y.editions/001 first" in refusal
    assert "correct y.editions/001 first" in api.status()[2].next_step
    issue_next("x.editions/002/inventory.csv")
    assert issue_third(2).exit_code == 0


@pytest.mark.parametrize("bidder_changes_its_isin", [False, True])
def test_a_share_exchange_beside_an_event_of_the_bidder(bidder_changes_its_isin):
    bidders = OPTION.replace("MUS", "BEI").replace(ISIN, NEW)
    start(EVENT.replace(ISIN, NEW).replace("Süd/West", "Bieter") + "closing_price = 45\n")
    if bidder_changes_its_isin:
        edit("held", 'new_isin = "XS0000000025"\nheld')
    write("series.csv", "\n".join([HEADER, OPTION, bidders, ""]))
    sent()
    head = EVENT.partition("held")[0].replace("rights_issue", "share_exchange").replace("-04-", "-09-")
    terms = f'shares_before = 1\nshares_after = 2\nbidder = "Bieter AG"\nnew_isin = "{NEW}"\n'
    write("y.toml", head.replace("series.csv", "x.editions/001/inventory.csv") + terms)
    told = ecrules("issue", "y.toml", "--by", "Issuer").stderr
    assert "lacks its" not in told and ("names the ISIN" in told) is bidder_changes_its_isin
    assert (f"x.editions/001 changes {NEW} to XS0000000025" in told) is bidder_changes_its_isin


def test_a_rejection_is_shown_until_an_edition_is_approved():
    issued()
    reject(1)
    issued()
    edit("held = 4", "held = 5")
    issued("--replace")
    assert "edition 001 was rejected" in seen_by_the_approver(edition(3))
    approved(3)
    edit("held = 5", "held = 6")
    issued()
    assert "rejected" not in seen_by_the_approver(edition(4))


def test_an_announcement_after_its_ex_day_is_warned_of():
    start(EVENT.replace("2099-", "2026-"))
    issued()
    assert "the ex-day 2026-04-28 has passed" in seen_by_the_approver(edition(1))
