"""Mutation under language 2: changes to where rules apply, and drafts that do not follow them."""

import pytest

from ecrules.testing.mutants import mutants
from ecrules.testing.scenario import Scenario
from ecrules.testing.silent_changes import silence
from tests.drafts.small import clause, compiled, edited, job, note, small
from tests.support import ecrules, process, write

SCOPED = ("clause version\n", "clause version\n  in payout\n"), clause("fee", "for option", "set fee = 1")
NEW_MUTANTS = [
    "clause fee: 'option' becomes 'future'",
    "clause future_size: 'futures' becomes 'future'",
    "clause version: 'payout' becomes 'halving'",
    "timing evening: 'last_cum_date' becomes 'ex_date'",
    "clause version: the clause is deleted",
    "clause strike: an exception keeps strike",
    "clause strike: an exception keeps strike when flexible",
    "contract future: an exemption is added",
    "contract option: an exemption is added when mini",
]


def mutated(rules, name):
    (mutant,) = (each for each in mutants(rules) if each.name == name)
    return compiled(rules.texts | {mutant.file: mutant.apply(rules.texts[mutant.file])})


def silence_between(before, after):
    found = silence(Scenario(lambda: job(before)), Scenario(lambda: job(after)))
    return None if found is None else str(found)


@pytest.mark.parametrize("name", NEW_MUTANTS)
def test_a_new_mutant_moves_something_and_the_draft_follows(name):
    rules = small(*SCOPED, note("about change of strike"))
    changed = mutated(rules, name)
    before, after = job(rules), job(changed)
    assert (before.adjustments, before.actions) != (after.adjustments, after.actions)
    assert not silence_between(rules, changed)


def test_language_1_gets_none_of_them():
    names = {each.name for each in mutants(small(*SCOPED, ("language 2\n", "")))}
    assert names and names.isdisjoint(NEW_MUTANTS)


HIDING = "version + 1", 'version + 1\n  claims nothing\n  de "Sie steigt."\n  en "It rises."'
LARGER_STEP = "version + 1", "version + 2"


def test_wording_that_hides_a_change_is_silent():
    rules = small(HIDING)
    assert silence_between(rules, edited(rules, LARGER_STEP)) == "its draft stays the same"


def test_a_change_in_another_sentence_does_not_cover_for_it():
    rules = small(HIDING)
    changed = edited(rules, LARGER_STEP, ("up to 3 places", "up to 1 place"))
    assert silence_between(rules, changed) == "no sentence about version changes"


def test_silence_in_one_language_is_enough():
    rules = small(HIDING, ("Sie steigt.", "{{ sentence }}"))
    assert silence_between(rules, edited(rules, LARGER_STEP))


def test_a_flag_is_no_silence():
    rules = small(HIDING, ('  claims nothing\n  de "Sie', '  de "Sie'))
    assert not silence_between(rules, edited(rules, LARGER_STEP))


def test_a_tied_sentence_that_stands_unflagged_is_found():
    kept = clause("kept", "exception to strike", "when flexible", "keep strike")
    before, confirmed = small(note("about change of strike")), small(note("about change of strike"), kept)
    assert '"Ein Hinweis." stands unflagged' in silence_between(before, confirmed)


TINY = """
language 2
languages en
contract option
  en "option", plural "options"
column product : text
column type : contract
column underlying_isin : isin
column version : whole
  en "version"
event change
  en "Change"
clause version
  in change
  set version = version + 1
  certainty stated
document circular
  claims nothing
  en "Circular"
test "the version rises"
  given change on 2024-06-14
  | version | new_version |
  | 3       | 4           |
"""


@pytest.mark.parametrize(("wording", "is_silent"), [("", False), ('claims nothing\n  en "It rises."', True)])
def test_the_command_fails_on_silence(wording, is_silent):
    write("rules/a.ecr", TINY.replace("version + 1\n", f"version + 1\n  {wording}\n"))
    assert ecrules("check").exit_code == 0
    run = process("test", "--mutate")
    assert "0 survived" in run.stdout, run.stdout + run.stderr
    assert run.returncode == is_silent == ("E921" in run.stdout), run.stdout
