"""Merges a user's rule folder with a new release's, given the release that the user started from.

Blocks are matched by their names, wherever they stand. One that only one side has changed comes from that
side. One that both have changed is merged line by line, unless they changed the same lines, or both changed
what a clause or an exemption does: that is a Conflict, which the user decides.
"""

from collections.abc import Callable, Mapping, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from attrs import evolve

from ecrules.files.text import decode
from ecrules.language import declarations as d
from ecrules.language.formatter import format_rules
from ecrules.language.loader import parse_file
from ecrules.language.record import read_entries, record_text
from ecrules.language.rulebook import RECORD
from ecrules.workspace.origin import Files
from ecrules.workspace.pieces import Key, Piece, file_text, pieces_of


class Conflict(NamedTuple):
    name: str
    file: str
    mine: str  # empty where that side has deleted it
    theirs: str


KeepsMine = Callable[[Conflict], bool]


class _Hunk(NamedTuple):
    start: int
    stop: int
    lines: tuple[str, ...]


def _hunks(base: Sequence[str], changed: Sequence[str]) -> list[_Hunk]:
    found = SequenceMatcher(None, base, changed, autojunk=False).get_opcodes()
    return [
        _Hunk(start, stop, tuple(changed[first:last]))
        for tag, start, stop, first, last in found
        if tag != "equal"
    ]


def _merged_lines(base: Sequence[str], mine: Sequence[str], theirs: Sequence[str]) -> tuple[str, ...] | None:
    """None if both have changed the same lines."""
    hunks = sorted(dict.fromkeys([*_hunks(base, theirs), *_hunks(base, mine)]), key=lambda each: each[:2])
    lines: list[str] = []
    done = 0
    for hunk in hunks:
        if hunk.start < done:
            return None
        lines += [*base[done : hunk.start], *hunk.lines]
        done = hunk.stop
    return (*lines, *base[done:])


def _substance(piece: Piece) -> object:
    """What a clause or an exemption does, without its words and sources."""
    nodes = parse_file("piece", piece.text).nodes
    rules = [each for each in nodes if isinstance(each, d.Clause | d.Exemption)]
    return [
        evolve(each, words=(), ties=(), provenance=d.Provenance(), mention=d.Mention.IF_MET) for each in rules
    ]


def _merged_piece(base: Piece | None, mine: Piece | None, theirs: Piece | None) -> Piece | None:
    """For a piece that both have changed. None if only the user can decide."""
    if not (base and mine and theirs):
        return None
    if _substance(base) != _substance(mine) != _substance(theirs) != _substance(base):
        return None
    lines = _merged_lines(base.lines, mine.lines, theirs.lines)
    return Piece(mine.key, lines) if lines and not parse_file("piece", "\n".join(lines)).faults else None


class _Side:
    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = files
        names = [
            name
            for name in files
            if name.endswith(".ecr") and not any(part[0] == "." for part in name.split("/"))
        ]
        self.pieces = {name: pieces_of(decode(files[name], name), name) for name in names}
        self.by_key = {piece.key: piece for pieces in self.pieces.values() for piece in pieces}
        self.file_of = {piece.key: name for name, pieces in self.pieces.items() for piece in pieces}


class Merge:
    def __init__(self, base: Mapping[str, bytes], mine: Files, theirs: Files, keeps_mine: KeepsMine) -> None:
        self._base, self._mine, self._theirs = _Side(base), _Side(mine), _Side(theirs)
        self._keeps_mine = keeps_mine
        self.kept: list[str] = []  # the user's edits that live on
        keys = dict.fromkeys([*self._mine.by_key, *self._theirs.by_key])
        self._pieces = {key: piece for key in keys if (piece := self._piece(key))}
        rule_files = dict.fromkeys([*self._mine.pieces, *self._theirs.pieces])
        self.files: Files = {name: content for name in rule_files if (content := self._rule_file(name))}
        for name in dict.fromkeys([*mine, *theirs]):
            if name not in rule_files and (other := self._other_file(name)) is not None:
                self.files[name] = other

    def _piece(self, key: Key) -> Piece | None:
        base, mine, theirs = (side.by_key.get(key) for side in (self._base, self._mine, self._theirs))
        if mine in (base, theirs):
            return theirs
        chosen = mine
        if theirs != base and not (chosen := _merged_piece(base, mine, theirs)):
            texts = (each.text if each else "" for each in (mine, theirs))
            if not self._keeps_mine(Conflict(" ".join(key).strip(), self._home(key), *texts)):
                return theirs
            chosen = mine
        if key[0] not in ("#", "language"):
            self.kept.append(" ".join(key).strip() + ("" if mine else " (deleted)"))
        return chosen

    def _home(self, key: Key) -> str:
        """The file for a piece: the release's, unless the user has put it elsewhere."""
        base, mine, theirs = (side.file_of.get(key) for side in (self._base, self._mine, self._theirs))
        return (theirs if mine in (base, None) else None) or mine or ""

    def _rule_file(self, name: str) -> bytes:
        mine, theirs = (side.pieces.get(name, []) for side in (self._mine, self._theirs))

        def belongs(key: Key) -> bool:
            return key in self._pieces and (key[0] == "#" or self._home(key) == name)

        keys = [piece.key for piece in theirs if belongs(piece.key)]
        position = 0
        for key in (piece.key for piece in mine if belongs(piece.key)):
            if key not in keys:
                keys.insert(position, key)
            position = keys.index(key) + 1
        pieces = [self._pieces[key] for key in keys]
        for side, own in ((self._theirs, theirs), (self._mine, mine)):
            if name in side.files and pieces == own:
                return side.files[name]
        return format_rules(file_text(pieces), name).encode()

    def _other_file(self, name: str) -> bytes | None:
        def text(side: _Side) -> bytes | None:
            return side.files[name].replace(b"\r\n", b"\n") if name in side.files else None

        base, mine, theirs = map(text, (self._base, self._mine, self._theirs))
        if name == RECORD:
            # With the lines of both, a text is in order if it was confirmed for either side's rules.
            return record_text(
                entry for each in (mine, theirs) for entry in read_entries(decode(each or b"", name), name)
            ).encode()
        if mine in (base, theirs):
            return self._theirs.files.get(name)
        # An approved draft follows from the rules, and must be read and renewed in any case.
        if theirs == base or (mine and not theirs):
            return self._mine.files.get(name)
        if name.endswith(".txt"):
            return self._theirs.files.get(name) if mine else None
        texts = ((each or b"").decode("utf-8", "replace") for each in (mine, theirs))
        side = self._mine if self._keeps_mine(Conflict(f"file {name}", name, *texts)) else self._theirs
        return side.files.get(name)
