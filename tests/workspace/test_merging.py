import pytest

from ecrules.workspace.merging import Merge
from tests.workspace.releases import SIZE, STRIKE

BOTH = f"{STRIKE}\n{SIZE}"
DOWN, FINER = STRIKE.replace("half up", "down"), STRIKE.replace("2 places", "3 places")
OWN = "let fee = 2\n"


def unasked(conflict):
    pytest.fail(f"no choice is needed: {conflict}")


def merge(base, mine, theirs, keeps_mine=unasked):
    """A side is the text of a.ecr, or else its files."""
    sides = ({"a.ecr": side} if isinstance(side, str) else side for side in (base, mine, theirs))
    return Merge(*({name: text.encode() for name, text in side.items()} for side in sides), keeps_mine)


def merged(*sides):
    return {name: content.decode() for name, content in merge(*sides).files.items()}


@pytest.mark.parametrize("changed", [f"{DOWN}\n{SIZE}", SIZE, f"{BOTH}\n{OWN}", f"# Why.\n{BOTH}"])
def test_a_change_of_one_side_or_the_same_of_both_is_taken(changed):
    assert merged(BOTH, changed, BOTH) == {"a.ecr": changed}
    assert merged(BOTH, BOTH, changed) == {"a.ecr": changed}
    assert merged(BOTH, changed, changed) == {"a.ecr": changed}


def test_changes_to_different_blocks_meet_in_one_file():
    size = SIZE.replace("4 places", "1 place")
    sides = BOTH, f"{DOWN}\n{OWN}\n{SIZE}", f"{STRIKE}\n{size}"
    assert merged(*sides) == {"a.ecr": f"{DOWN}\n{OWN}\n{size}"}
    assert merge(*sides).kept == ["clause strike", "let fee"]


def test_different_lines_of_a_block_are_merged():
    mine = STRIKE.replace("Rule 1", "House rule")
    assert merged(STRIKE, mine, FINER) == {"a.ecr": FINER.replace("Rule 1", "House rule")}


def test_a_users_comments_stay_with_a_block_that_the_release_changed():
    assert merged(STRIKE, f"# Asked Legal.\n{STRIKE}", FINER) == {"a.ecr": f"# Asked Legal.\n{FINER}"}
    assert merged(STRIKE, f"# Our notes.\n\n{STRIKE}", FINER) == {"a.ecr": f"# Our notes.\n\n{FINER}"}


def test_spacing_is_no_edit():
    mine = STRIKE.replace("  ", "    ").replace(" = ", "=")
    assert merged(STRIKE, mine, FINER) == {"a.ecr": FINER}
    assert merge(STRIKE, mine, FINER).kept == []


@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        (DOWN, FINER),
        (STRIKE.replace("* R", "* R + 1"), FINER),
        (STRIKE.replace("Rule 1", "Mine"), STRIKE.replace("Rule 1", "Theirs")),
        ("", FINER),
        (DOWN, ""),
    ],
    ids=["same line", "both change what it does", "same source line", "I deleted", "they deleted"],
)
@pytest.mark.parametrize("keeps_mine", [True, False])
def test_the_user_chooses(mine, theirs, keeps_mine):
    asked = []

    def choose(conflict):
        asked.append(conflict)
        return keeps_mine

    files = merged(*(f"{SIZE}\n{side}" for side in (STRIKE, mine, theirs)), choose)
    (conflict,) = asked
    assert conflict[:2] == ("clause strike", "a.ecr")
    for shown, own, other in ((conflict.mine, mine, theirs), (conflict.theirs, theirs, mine)):
        assert set(own.splitlines()) - set(other.splitlines()) <= set(shown.splitlines())
    assert not (mine and theirs and "certainty" in conflict.mine)
    assert files["a.ecr"].strip() == f"{SIZE}\n{mine if keeps_mine else theirs}".strip()


def test_a_name_that_both_added_is_a_choice():
    assert merged(SIZE, f"{SIZE}\n{OWN}", f"{SIZE}\nlet fee = 3\n", lambda _: True) == {
        "a.ecr": f"{SIZE}\n{OWN}"
    }


def test_lines_that_cannot_stand_together_are_a_choice():
    base = "column tick : price\n"
    mine, theirs = (f'{base}  en "{word}"\n' for word in ("tick", "step"))
    assert merged(base, mine, theirs, lambda _: True) == {"a.ecr": mine}


def test_a_block_that_the_user_moved_gets_the_releases_change():
    files = merged(BOTH, {"a.ecr": SIZE, "own.ecr": STRIKE}, f"{FINER}\n{SIZE}")
    assert files == {"a.ecr": SIZE, "own.ecr": FINER}


def test_a_block_that_the_release_moved_keeps_the_users_change():
    files = merged(BOTH, f"{DOWN}\n{SIZE}", {"a.ecr": SIZE, "new.ecr": STRIKE})
    assert files == {"a.ecr": SIZE, "new.ecr": DOWN}


def test_a_renamed_file():
    assert merged(STRIKE, {"own/b.ecr": STRIKE}, FINER) == {"own/b.ecr": FINER}
    assert merged(STRIKE, DOWN, {"b.ecr": STRIKE}) == {"b.ecr": DOWN}


def test_a_renamed_file_takes_its_opening_comment_along():
    base, theirs = (f"# About strikes.\n\n{each}" for each in (STRIKE, FINER))
    assert merged(base, {"b.ecr": base}, theirs) == {"b.ecr": theirs}


def test_a_deleted_file_stays_deleted():
    whole = {"a.ecr": STRIKE, "b.ecr": f"# About sizes.\n\n{SIZE}"}
    assert merged(whole, STRIKE, whole) == merged(whole, whole, STRIKE) == {"a.ecr": STRIKE}
    assert merge(whole, STRIKE, whole).kept == ["clause size (deleted)"]


def test_windows_line_ends_are_no_edit():
    base, theirs = {"a.ecr": STRIKE, "a.csv": "1\n"}, {"a.ecr": FINER, "a.csv": "2\n"}
    mine, expected = (
        {name: text.replace("\n", "\r\n") for name, text in each.items()} for each in (base, theirs)
    )
    assert merged(base, mine, theirs) == expected
    assert merge(base, mine, theirs).kept == []


def test_an_edit_with_windows_line_ends_is_kept():
    mine = "\ufeff" + f"{DOWN}\n{SIZE}".replace("\n", "\r\n")
    assert merged(BOTH, mine, BOTH) == {"a.ecr": mine}
    assert merged(BOTH, mine, f"{BOTH}\n{OWN}") == {"a.ecr": mine + f"\n{OWN}".replace("\n", "\r\n")}


def test_other_files_follow_the_side_that_changed_them():
    base = {"mine.csv": "0", "theirs.csv": "0", "gone.csv": "0"}
    mine = base | {"mine.csv": "1", "notes.md": "1", ".a.ecr": "an editor's copy"}
    theirs = {"mine.csv": "0", "theirs.csv": "2"}
    assert merged(base, mine, theirs) == {
        "mine.csv": "1",
        "theirs.csv": "2",
        "notes.md": "1",
        ".a.ecr": "an editor's copy",
    }


def test_a_data_file_that_both_changed_is_a_choice_and_an_approved_draft_is_the_releases():
    sides = ({"a.csv": text, "a.txt": text} for text in ("base", "mine", "theirs"))
    assert merged(*sides, lambda conflict: conflict.name == "file a.csv") == {
        "a.csv": "mine",
        "a.txt": "theirs",
    }


def bullet(de, en, *lines):
    return "".join(["  bullet\n", *(f"    {each}\n" for each in (*lines, f'de "{de}"', f'en "{en}"'))])


SECTION = "section notes\n"
HALT = bullet("Der Handel ruht.", "Trading is halted.")
ADDED = bullet("Fragen an uns.", "Ask us.")


@pytest.mark.parametrize(
    ("keeps_mine", "german"), [(True, "Der Handel pausiert."), (False, "Der Handel wird ruhen.")]
)
def test_only_the_line_that_both_changed_is_a_choice(keeps_mine, german):
    mine = ADDED + bullet("Der Handel pausiert.", "Trading is halted.")
    theirs = bullet("Der Handel wird ruhen.", "Trading will be halted.", "about strike")
    files = merged(SECTION + HALT, SECTION + mine, SECTION + theirs, lambda _: keeps_mine)
    assert files == {"a.ecr": SECTION + ADDED + bullet(german, "Trading will be halted.", "about strike")}


def test_an_item_that_the_release_deleted_is_a_choice_of_its_own():
    base, mine = (
        SECTION + HALT + "  show clauses\n",
        SECTION + HALT.replace("ruht", "steht") + "  show clauses\n" + ADDED,
    )
    theirs = SECTION + "  show clauses\n"
    assert merged(base, mine, theirs, lambda _: False) == {"a.ecr": theirs + ADDED}
    assert merged(base, mine, theirs, lambda _: True) == {"a.ecr": mine}


def test_a_threshold_survives_a_new_scope():
    base = "exemption idle\n  when lots = 0\n"
    theirs = base.replace("  when", "  except in split\n  when")
    assert merged(base, base.replace("= 0", "< 20"), theirs) == {"a.ecr": theirs.replace("= 0", "< 20")}


def test_lists_of_names_are_merged_by_name():
    base, mine, theirs, both = (
        f"group g = {each}\n" for each in ("a, b", "a, b, own", "new, b", "new, b, own")
    )
    assert merged(base, mine, theirs) == {"a.ecr": both}


def test_wrapping_a_wording_anew_is_no_change():
    theirs = SECTION + HALT.replace("Handel ruht", 'Handel"\n        "ruht')
    mine = SECTION + HALT.replace("ruht", "steht")
    assert merged(SECTION + HALT, mine, theirs) == {"a.ecr": mine}


def test_a_comment_at_the_end_of_a_block_stays():
    assert merged(STRIKE, f"{STRIKE}  # Asked Legal.\n", FINER) == {"a.ecr": f"{FINER}  # Asked Legal.\n"}
