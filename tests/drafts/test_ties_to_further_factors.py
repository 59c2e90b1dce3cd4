"""A text about the factor is flagged and marked also where some contract types have a factor of their own."""

import pytest

from ecrules.language.model.rulebook import RECORD
from ecrules.language.ties.confirmations import record_of
from tests.drafts.small import MARK, circular, codes, compiled, edited, small
from tests.support import on_record

FURTHER = (
    "event halving\n",
    """\
  let share = amount / closing_price
  factor R = 1 - share
    for future
    round down to 5 places
    certainty stated

event halving
""",
)
MAIN_FORMULA = "(closing_price - amount) /", "(closing_price - amount / 2) /"
FURTHER_FORMULA = "1 - share", "1 - share / 2"
FURTHER_LET = "share = amount /", "share = 0.5 * amount /"
FURTHER_ROUNDING = "down to 5 places", "down to 6 places"

# What release 2 recorded for the German text, by its tie.
RELEASE_2 = {
    "formula of R": "factor halving 5e362/057b3, factor payout 5e362/5c65f",
    "rounding of R": "factor R 5e362/88c21, factor payout 5e362/f6527",
    "R": "factor R 5e362/88c21, factor halving 5e362/057b3, factor payout 5e362/5c65f",
}


def with_text(tie):
    text = f'  paragraph\n    about {tie}\n    de "Ein Hinweis."\n    en "A note."\n'
    return small(FURTHER, ("  include options, futures\n", f"{text}  include options, futures\n"))


def is_marked(rules, **inputs):
    return f"Ein Hinweis. {MARK}" in circular(rules, **inputs)


@pytest.mark.parametrize(
    ("tie", "edit", "marked"),
    [
        ("formula of R", MAIN_FORMULA, True),
        ("formula of R", FURTHER_FORMULA, True),
        ("formula of R", FURTHER_LET, True),
        ("formula of R", FURTHER_ROUNDING, False),
        ("rounding of R", FURTHER_ROUNDING, True),
        ("rounding of R", ("    round down to 5 places\n", ""), True),
        ("rounding of R", FURTHER_LET, False),
        ("R", FURTHER_ROUNDING, True),
        ("change of R", FURTHER_FORMULA, False),
    ],
)
def test_a_change_marks_the_text_in_its_own_kind_of_event_only(tie, edit, marked):
    rules = edited(with_text(tie), edit)
    assert ("W407" in codes(rules.warnings)) == is_marked(rules) == marked
    assert not is_marked(rules, kind="halving", terms="")


def test_a_change_tells_its_kind_and_shows_the_factor():
    rules = edited(with_text("R"), FURTHER_ROUNDING)
    (change,) = record_of(rules).flagged[0].changes
    assert [name for name, kind in rules.kinds.items() if change.bears_on(kind)] == ["payout"]
    (warning,) = rules.warnings
    assert warning.message.endswith("the factor payout.future has changed")
    assert [place.text.strip() for place in warning.related] == ["factor R = 1 - share"]


def test_renaming_its_let_flags_nothing():
    assert not edited(with_text("R"), ("let share", "let part"), ("1 - share", "1 - part")).warnings


def recorded_by_release_2(tie):
    rules = with_text(tie)
    lines = rules.texts[RECORD].split("\n")
    kept = [line.rpartition("| ")[0] + "| " + RELEASE_2[tie] if "payout." in line else line for line in lines]
    assert kept != lines
    return compiled(rules.texts | {RECORD: "\n".join(kept)})


@pytest.mark.parametrize("tie", RELEASE_2)
def test_a_record_of_release_2_keeps_its_meaning(tie):
    rules = recorded_by_release_2(tie)
    assert not rules.warnings
    assert is_marked(edited(rules, FURTHER_FORMULA))


def test_writing_the_record_completes_it():
    old = recorded_by_release_2("rounding of R")
    assert not is_marked(edited(old, FURTHER_ROUNDING))
    rules = on_record(compiled(old.texts | {RECORD: record_of(old).text()}))
    assert is_marked(edited(rules, FURTHER_ROUNDING))
