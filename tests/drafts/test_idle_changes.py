"""Edits that cannot make a text false flag nothing, and those that resemble them do."""

import pytest

from tests.drafts.small import MARK, circular, edited, exemption, note, small

LETS = "let low = 1\nlet high = low + 2", ("version + 1", "version + 9 + high - low")
RENAMED = ("let low = 1\nlet high = low", "let least = 1\nlet most = least")


@pytest.mark.parametrize(("formula", "is_flagged"), [("most - least", False), ("least - most", True)])
def test_renaming_lets_that_build_on_each_other(formula, is_flagged):
    rules = small(*LETS, note("about formula of version"))
    assert (MARK in circular(edited(rules, RENAMED, ("high - low", formula)))) == is_flagged


@pytest.mark.parametrize(
    ("condition", "is_flagged"),
    [
        ('1 - R < 10% and type != "option"', False),
        ('not (mini or type = "option")', False),
        ('1 - R < 10% or type != "option"', True),
        ('mini and type = "option"', True),
    ],
)
def test_an_exemption_whose_condition_names_the_types(condition, is_flagged):
    rules = edited(small(note("about change of strike")), exemption("tiny", f"when {condition}"))
    assert (MARK in circular(rules)) == is_flagged
