"""Writes the record of tied texts: new and rewritten ones, and those that a specialist confirms."""

import re
from collections.abc import Collection
from pathlib import PurePath

from ecrules import bundled
from ecrules.diagnostics import Code, Place, fail
from ecrules.diagnostics.messages import Control, all_of, on_the_page, say
from ecrules.files.atomic import write_file
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.ties.confirmations import Standing, record_of


def _is_at(standing: Standing, file: str, line: int) -> bool:
    """Any line of the text will do, and the end of its path."""
    node, wanted = standing.node, PurePath(file.replace("\\", "/")).parts
    lines = [node.place.line, *(each.place.line for each in node.words)]
    own = PurePath(node.place.file).parts
    shared = min(len(own), len(wanted))
    return own[-shared:] == wanted[-shared:] and min(lines) <= line <= max(lines)


def flagged_at(rules: Rulebook, place: str) -> list[Standing]:
    """The flagged text at FILE:LINE, in each of its languages."""
    flagged = record_of(rules).flagged
    match = re.fullmatch(r"(.+?):([0-9]{1,9})(?::[0-9]+)?:?", place)
    if found := [each for each in flagged if match and _is_at(each, match[1], int(match[2]))]:
        return found
    places = dict.fromkeys(each.node.words[0].place.file_and_line for each in flagged)
    hint = say("flagged are {places}", places=all_of(places, most=6)) if places else say("nothing is flagged")
    fail(Code.UNKNOWN_REFERENCE, say("no flagged text stands here"), Place(place), hint)


def write_record(rules: Rulebook, confirmed: Collection[Standing] = ()) -> bool:
    """Whether the file changed."""
    record = record_of(rules)
    text = record.text(confirmed)
    if text == rules.texts.get(RECORD) or not (record.standings or RECORD in rules.texts):
        return False
    if rules.folder == bundled.RULES:
        hint = say(
            "make your own copy with {command}",
            command=on_the_page(Control.CREATE, say("'ecrules init DIR'")),
        )
        fail(Code.WOULD_OVERWRITE, say("the bundled rules cannot be changed"), hint=hint)
    write_file(rules.folder / RECORD, text.encode())
    return True
