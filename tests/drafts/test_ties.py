"""An authored text is flagged when what it speaks of changes, and only then."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from ecrules import EcrulesError
from ecrules.cli import main
from tests.drafts.small import (
    MARK,
    TEXTS,
    changed,
    circular,
    clause,
    codes,
    compiled,
    edited,
    exemption,
    job,
    note,
    result,
    small,
    text_of,
)
from tests.support import ecrules, edit, on_record, refusal, snapshot, write

NOTE, FLAGGED = "• Ein Hinweis.\n", f"• Ein Hinweis. {MARK}\n"
ASPECTS = ("change of", "formula of", "rounding of", "")

OTHER_FORMULA = "strike * R", "strike * R * R"
OTHER_PLACES = "up to 2 places", "up to 1 place"
KEPT = clause("kept", "exception to strike", "when flexible", "keep strike")
NEW_KIND = 'event third\n  de "Drittelung"\n  en "Third"\n  factor R = 1 / 3'


def is_flagged(rules):
    """Whether the note is flagged. The rules' warnings, the draft's and its marks must agree on that."""
    run = job(rules)
    text, flagged = text_of(run), "W407" in codes(rules.warnings)
    assert (FLAGGED if flagged else NOTE) in text
    assert ("W407" in codes(run.document().warnings)) == ("frühere Fassung der Regeln" in text) == flagged
    return flagged


def paragraph(tie):
    return f'  paragraph\n    about {tie}\n    de "Ein Hinweis."\n    en "A note."\n'


def flagged_aspects(edit):
    return [each for each in ASPECTS if is_flagged(edited(small(note(f"about {each} strike")), edit))]


@pytest.mark.parametrize(
    ("edit", "aspects"),
    [
        (OTHER_FORMULA, ["formula of"]),
        (OTHER_PLACES, ["rounding of"]),
        (("half up to 2 places", "down to 2 places"), ["rounding of"]),
        (clause("flex", "exception to strike", "when flexible", "round up to 4 places"), ["rounding of"]),
        (clause("flex", "exception to strike", "when flexible", "set strike = strike + 1"), ["formula of"]),
        (exemption("minis", "when mini"), ["change of"]),
        (KEPT, ["change of", "formula of", "rounding of"]),
        (("clause strike\n", "clause strike\n  when not mini\n"), ["change of", "formula of", "rounding of"]),
        (("clause strike\n", "clause strike\n  in payout\n"), ["change of", "formula of", "rounding of"]),
        (
            ("clause strike\n", "clause strike\n  from 2020-01-01\n"),
            ["change of", "formula of", "rounding of"],
        ),
    ],
)
def test_an_edit_flags_the_aspects_that_it_touches(edit, aspects):
    assert flagged_aspects(edit) == [*aspects, ""]


UNRELATED = {
    "renaming": ("clause strike\n", "clause option_strike\n"),
    "source": ("House rule A", "House rule B"),
    "certainty": ('rule A"\n  certainty stated', 'rule A"\n  certainty reconstructed'),
    "comment": ("clause strike\n", "# Strikes\n\nclause strike  # the usual case\n"),
    "idle brackets": ("strike * R", "(strike*R)"),
    "noun": ("der Basispreis", "der Ausübungspreis"),
    "another figure": ("version + 1", "version + 2"),
    "new figure": clause("fee", "for option", "set fee = 1"),
    "new kind": NEW_KIND,
    "new contract type": 'contract warrant\n  de "der Optionsschein"\n  en "warrant"',
    "exemption of another type": exemption("minis", "for futures", "when mini"),
}


@pytest.mark.parametrize("name", UNRELATED)
def test_an_unrelated_edit_flags_nothing(name):
    assert flagged_aspects(UNRELATED[name]) == []


def test_only_the_texts_own_contract_types_count():
    rules = small(note("about contract_size"))
    assert not is_flagged(edited(rules, ("up to 3 places", "up to 1 place")))
    assert is_flagged(edited(rules, ("up to 4 places", "up to 1 place")))


@pytest.mark.parametrize(
    ("own", "outside"), [("in payout", "in halving"), ("from 2024-01-01", "before 2024-01-01")]
)
def test_only_the_texts_own_kinds_and_days_count(own, outside):
    rules = small(note(own, "about strike"))
    assert not is_flagged(edited(rules, f"{KEPT}\n  {outside}"))
    assert is_flagged(edited(rules, f"{KEPT}\n  {own}"))


def test_a_draft_is_marked_only_in_the_events_that_the_edit_reaches():
    rules = edited(small(note("about strike")), f"{KEPT}\n  in halving")
    assert codes(rules.warnings) == ["W407"]
    assert FLAGGED in circular(rules, kind="halving", terms="")
    assert NOTE in circular(rules)


def test_a_let_behind_a_formula_counts():
    rules = small("let step = 1", ("version + 1", "version + step"), note("about formula of version"))
    assert is_flagged(edited(rules, ("step = 1", "step = 2")))


def test_renaming_a_let_flags_nothing():
    rules = small("let step = 1", ("version + 1", "version + step"), note("about formula of version"))
    assert not is_flagged(edited(rules, ("let step", "let rise"), ("version + step", "version + rise")))


@pytest.mark.parametrize(
    ("tie", "related", "unrelated"),
    [
        (
            "formula of R",
            ("(closing_price - amount)", "(closing_price - amount / 2)"),
            ("8 places", "6 places"),
        ),
        ("rounding of R", ("8 places", "6 places"), ("R = 0.5", "R = 0.25")),
        ("option_size", ("up to 4 places", "up to 1 place"), OTHER_PLACES),
        ("delete_orders", ("  at evening", "  when not mini\n  at evening"), OTHER_FORMULA),
        ("minis", ("when mini", "when flexible"), OTHER_FORMULA),
    ],
)
def test_a_tie_to_the_factor_or_a_named_rule(tie, related, unrelated):
    rules = small(exemption("minis", "when mini"), note(f"about {tie}"))
    assert is_flagged(edited(rules, related))
    assert not is_flagged(edited(rules, unrelated))


def test_a_new_contract_type_flags_no_text_about_an_action_for_others():
    rules = small(
        ("action delete_orders\n", "action delete_orders\n  for futures\n"),
        ("  show factor\n  include", f"  show factor\n{paragraph('change of delete_orders')}  include"),
    )
    assert "W407" not in codes(edited(rules, UNRELATED["new contract type"]).warnings)


def test_a_timing_is_tied_to_its_day():
    rules = edited(small(), ("evening = last_cum_date", "evening = ex_date"))
    assert codes(rules.warnings) == ["W407"]
    assert f"Die Orders werden am Vorabend gelöscht. {MARK}" in circular(rules)


def test_the_wording_of_a_clause_is_tied_to_it():
    words = 'version + 1\n  de "{{ sentence }} Sie steigt."\n  en "{{ sentence }} It rises."'
    rules = small(("version + 1", words))
    assert f"Sie steigt. {MARK}" in circular(edited(rules, ("version + 1", "version + 2")))
    assert MARK not in circular(edited(rules, OTHER_FORMULA))


def test_the_wording_of_an_exemption_is_tied_to_it():
    words = 'de "Wenn {{ condition }}, lohnt es nicht."', 'en "If {{ condition }}, it does not pay."'
    rules = small(exemption("minis", "when mini", *words))
    assert f"lohnt es nicht. {MARK}" in circular(edited(rules, ("when mini", "when flexible")))


def test_a_text_of_the_result_notice_is_marked_too():
    rules = small(("  show values", f"{paragraph('strike')}  show values"))
    assert MARK not in result(rules)
    assert f"Ein Hinweis. {MARK}" in result(edited(rules, OTHER_PLACES))


def test_a_text_that_claims_nothing_is_never_flagged():
    assert not is_flagged(edited(small(note("claims nothing")), OTHER_FORMULA, KEPT))


def test_undoing_the_edit_lifts_the_flag():
    rules = on_record(edited(small(note("about strike")), OTHER_PLACES))
    assert not is_flagged(edited(rules, OTHER_PLACES[::-1]))


def test_the_warning_names_the_rule_and_the_way_out():
    (warning,) = edited(small(note("about strike")), KEPT).warnings
    assert "clause kept" in warning.message
    assert f"ecrules confirm rules/layout.ecr:{warning.place.line}" in warning.hint


def test_each_language_is_rewritten_on_its_own():
    rules = edited(small(note("about strike")), OTHER_PLACES)
    assert "A note. [to be checked: rule changed]" in circular(rules, "en")
    rules = on_record(edited(rules, ("Ein Hinweis.", "Ein neuer Hinweis.")))
    assert MARK not in circular(rules) and "A note. [to be checked" in circular(rules, "en")
    assert not on_record(edited(rules, ("A note.", "A new note."))).warnings


# A text appears only while its rules are in force.

NO_STRIKES = "clause strike\n", "clause strike\n  in halving\n"


def test_a_sentence_needs_all_that_it_speaks_of():
    rules = small(note("about change of strike, version"), NO_STRIKES)
    assert "Hinweis" not in circular(rules)
    assert NOTE in circular(rules, kind="halving", terms="")


def test_a_sentence_goes_when_its_figure_is_kept():
    kept = clause("kept", "exception to strike", "keep strike")
    assert "Hinweis" not in circular(edited(small(note("about change of strike")), kept))


def test_a_section_needs_some_of_what_it_speaks_of_and_else_hands_on_its_clauses():
    def text(tie):
        return circular(small(("for option\n  claims nothing", f"for option\n  about {tie}"), NO_STRIKES))

    assert "\nOptionen\n" in text("version")
    assert f"\nOptionen {MARK}\n" in text("strike, version")
    assert "\nOptionen" not in text("strike") and "Version um 1 erhöht" in text("strike")


# Texts that say too little about themselves.


def test_a_loose_text_warns_in_the_rules_and_in_the_run():
    rules = small(note())
    assert codes(rules.warnings) == codes(job(rules).document().warnings) == ["W406"]


def test_a_loose_text_is_fine_in_language_1():
    assert not small(note(), ("language 2\n", "")).warnings


def test_a_heading_over_tables_needs_no_tie():
    section = 'section sizes\n  de "Größen"\n  en "Sizes"\n'
    assert not small(section + "  table product, new_contract_size").warnings
    assert codes(small(section + "  show clauses").warnings) == ["W406"]


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ({"de": "Die Basispreise sinken."}, "strike"),
        ({"en": "Contract sizes rise."}, "contract_size"),
        ({"de": "Der R-Faktor gilt."}, "R"),
    ],
)
def test_claiming_nothing_falsely(words, name):
    (warning,) = small(note("claims nothing", **words)).warnings
    assert warning.code == "W406" and f"about {name}" in warning.hint


def test_a_column_that_no_clause_sets_is_no_claim():
    assert not small(note("claims nothing", de="Der Verfall steht im Kalender.")).warnings


def test_a_tie_to_an_unknown_name():
    with pytest.raises(EcrulesError, match="did you mean 'strike'") as caught:
        small(note("about strke"))
    assert codes(caught.value.diagnostics) == ["E202"]


def test_a_text_that_is_not_on_record_warns():
    assert codes(compiled(TEXTS).warnings) == ["W408"]


# The record, through the commands.

RECORD = Path("rules/confirmed.lock")
SECOND = '  bullet\n    about contract_size\n    de "Noch einer."\n    en "Another."\n  show shared_factor'


@pytest.fixture
def unrecorded():
    for name, text in changed(TEXTS, note("about strike"), ("  show shared_factor", SECOND)).items():
        write(f"rules/{name}", text)


@pytest.fixture
def two_flagged(unrecorded):
    """The places of the two texts, as the warnings give them."""
    assert ecrules("check").exit_code == 0
    edit("rules/clauses.ecr", *OTHER_PLACES)
    edit("rules/clauses.ecr", "up to 3 places", "up to 1 place")
    places = flagged_places()
    assert len(places) == 2
    return places


def flagged_places():
    lines = ecrules("check").stderr.splitlines()
    return [line.split()[-1] for line in lines if "ecrules confirm " in line]


def test_check_records_new_texts(unrecorded):
    checked = ecrules("check")
    assert checked.exit_code == 0 and "0 warnings" in checked.stdout and "confirmed.lock" in checked.stderr
    assert ecrules("check", "--strict").exit_code == 0


def test_a_strict_check_fails_and_writes_nothing(unrecorded):
    before, checked = snapshot("rules"), ecrules("check", "--strict")
    assert checked.exit_code == 1 and "W408" in checked.stderr
    assert snapshot("rules") == before


def test_check_confirms_nothing_while_it_records(two_flagged):
    edit("rules/clauses.ecr", "am Vorabend", "am Abend zuvor")
    assert "now on record" in ecrules("check").stderr
    assert flagged_places() == two_flagged
    assert ecrules("check", "--strict").exit_code == 1


def test_rewriting_lifts_the_flag_until_the_next_edit(two_flagged):
    edit("rules/layout.ecr", "Ein Hinweis.", "Ein neuer Hinweis.")
    edit("rules/layout.ecr", "A note.", "A new note.")
    assert flagged_places() == two_flagged[1:]
    edit("rules/clauses.ecr", *OTHER_FORMULA)
    assert flagged_places() == two_flagged


def test_confirming_one_text(two_flagged):
    confirmed = ecrules("confirm", two_flagged[0])
    assert (confirmed.exit_code, confirmed.stdout) == (0, "1 text confirmed, 1 still flagged.\n")
    assert flagged_places() == two_flagged[1:]
    edit("rules/clauses.ecr", *OTHER_FORMULA)
    assert flagged_places() == two_flagged


def test_confirming_all(two_flagged):
    assert ecrules("confirm", "--all").stdout == "2 texts confirmed, 0 still flagged.\n"
    assert ecrules("check", "--strict").exit_code == 0


def test_confirm_alone_only_lists_where_nobody_can_answer(two_flagged):
    before, listing = RECORD.read_bytes(), ecrules("confirm")
    assert (
        listing.exit_code == 1 and "de: Ein Hinweis." in listing.stderr and "en: Another." in listing.stderr
    )
    assert RECORD.read_bytes() == before


def test_confirm_alone_asks_on_a_terminal(two_flagged, monkeypatch):
    terminal = SimpleNamespace(stdin=SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr("ecrules.cli.rules.sys", terminal)
    assert CliRunner().invoke(main, ["confirm"], input="n\ny\n").exit_code == 1
    assert flagged_places() == two_flagged[:1]


@pytest.mark.parametrize("place", ["rules/layout.ecr:1", "rules/layout.ecr", "elsewhere.ecr:20"])
def test_confirming_where_nothing_is_flagged(two_flagged, place):
    assert two_flagged[0] in refusal("confirm", place)
    assert flagged_places() == two_flagged


def test_the_run_warns_and_leaves_the_record_alone(two_flagged):
    job(small())  # writes the event and the inventory
    before, run = RECORD.read_bytes(), ecrules("circular", "event.toml", "inventory.csv", "--rules", "rules")
    assert run.exit_code == 0 and FLAGGED in run.stdout and "W407" in run.stderr
    assert RECORD.read_bytes() == before


@pytest.mark.parametrize("line", ["<<<<<<< HEAD", "section options | de", "section options | de 0 | clause"])
@pytest.mark.parametrize("command", [["check"], ["confirm", "--all"]])
def test_a_damaged_record_is_refused_and_kept(two_flagged, line, command):
    damaged = f"{line}\n{RECORD.read_text('utf-8')}"
    write(RECORD, damaged)
    assert "confirmed.lock:1:1: error E409" in refusal(*command)
    assert RECORD.read_text("utf-8") == damaged


def test_a_merged_record_may_hold_the_lines_of_both_sides(two_flagged):
    theirs = RECORD.read_text("utf-8")
    ecrules("confirm", "--all")
    write(RECORD, (theirs + RECORD.read_text("utf-8")).replace("\n", "\r\n"))
    assert ecrules("check", "--strict").exit_code == 0
