"""What the bundled rules leave open: how drafts show it, and that settling it fails no rule test."""

import re
from pathlib import Path

import pytest

from ecrules import draft
from ecrules.job_files import open_job
from tests.support import ISIN, ecrules, edit, event, example, inventory, write

SPLIT = "shares_before = 2\nshares_after = 5"


def listing():
    result = ecrules("check", "--open-points")
    assert result.exit_code == 0, result.stderr
    return result.stdout


def settle_everything():
    """As a specialist would, from the list alone."""
    for file, kind, lines in re.findall(r"^(\S+):\d+: event (\w+) lacks.*\n(.*\n.*\n)", listing(), re.M):
        edit(file, f"event {kind}\n", f"event {kind}\n" + lines.replace("...", '"(11)"'))
    for file in set(re.findall(r"^(\S+\.ecr):\d+: ", listing(), re.M)):
        text = re.sub(r" *certainty unconfirmed for .*\n", "", Path(file).read_text("utf-8"))
        write(file, re.sub("certainty (unconfirmed|reconstructed)", "certainty stated", text))


def test_settling_every_open_point_fails_no_rule_test(workspace):
    settle_everything()
    edit("rules/events/splits.ecr", 'cite futures "(5)"', 'cite futures "(6)"')
    assert listing().endswith("\n0 open points.\n")
    assert ecrules("check", "--strict").exit_code == 0 and ecrules("fmt", "--check").exit_code == 0
    tests = ecrules("test", "--coverage", "--fail-under", "100")
    assert tests.exit_code == 0, tests.stdout
    circular = ecrules("circular", *example("special-dividend"))
    assert "1.26.11 (11), 1.27.8 (11)" in circular.stdout and "unbestätigt" not in circular.stdout


def test_each_point_has_its_place(workspace):
    points = dict(re.findall(r"^(\S+:\d+): (.*)", listing(), re.M))
    assert points["rules/events/special_dividend.ecr:1"].endswith("the paragraph of 1.26.11 and 1.27.8")
    assert "a paragraph of payment_results: unconfirmed" in points.values()
    assert "paragraphs cited for split: unconfirmed" in points.values()
    assert sum("lacks the paragraph" in each for each in points.values()) == 10


def test_dots_that_were_pasted_as_they_are_do_not_load(workspace):
    edit("rules/events/isin_change.ecr", "event isin_change\n", "event isin_change\n  cite futures ...\n")
    assert ecrules("check").exit_code == 1


def test_an_approved_draft_with_its_open_points_notices_a_settled_one(workspace):
    edit("rules/tests/drafts.ecr", " without open points", "")
    assert ecrules("test", "-k", "Approved draft", "--update").exit_code == 0
    settle_everything()
    assert ecrules("test", "-k", "Approved draft").exit_code == 1


def test_a_section_without_its_paragraph_is_marked_in_the_draft_alone():
    job = open_job(*example("special-dividend"))
    marked = "1.13.8 (2), 1.26.11 [Absatz unbestätigt], 1.27.8 [Absatz unbestätigt], 2.6.10.1 (2)"
    assert marked in "\n".join(job.document().lines())
    assert "1.13.8 (2), 1.26.11, 1.27.8, 2.6.10.1 (2)" in "\n".join(job.document(is_final=True).lines())
    assert any("no paragraph of 1.26.11 and 1.27.8" in each.message for each in job.document().warnings)


@pytest.mark.parametrize(
    ("types", "marked"),
    [
        (["future"], "1.6.7 (5), 1.13.8 (5), 1.26.11 (4), 1.27.8 (5), 2.6.10.1 (6) [unbestätigt]"),
        (["dividend_future"], "auf drei Dezimalstellen gerundet. [unbestätigt]"),
        (
            ["future", "total_return_future", "tracking_future"],
            "[unbestätigt für Equity Total Return Futures und Stock Tracking Futures]",
        ),
    ],
)
def test_a_split_marks_what_is_unconfirmed(types, marked):
    rows = (f"MUS{n},{each},{ISIN},2099-12-18,,,,100,1.751,5,no,no" for n, each in enumerate(types))
    assert marked in draft(event(SPLIT, "split"), inventory(*rows)).text


@pytest.mark.parametrize(
    ("name", "options", "marked"),
    [
        ("isin-change", [], "werden nicht erhöht. [unbestätigt]"),
        ("special-dividend", ["--result"], "Stillhalter an den Inhaber. [unbestätigt]"),
    ],
)
def test_unconfirmed_wording_is_marked(name, options, marked):
    assert marked in ecrules("circular", *example(name), *options).stdout
