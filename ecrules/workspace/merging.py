"""Merges a user's rule folder with a new release's, given the release that the user started from.

Blocks are matched by their names, wherever they stand. One that only one side has changed comes from that
side. One that both have changed is merged line by line. The lines that both have changed are a Conflict,
which the user decides.
"""

import codecs
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ecrules.files.text import decode
from ecrules.language.loading.compiling import parse_file
from ecrules.language.model.rulebook import RECORD
from ecrules.language.syntax.formatter import format_rules
from ecrules.language.ties.lock_file import read_entries, record_text
from ecrules.workspace.blocks_and_comments import Key, Piece, file_text, pieces_of
from ecrules.workspace.line_merging import interleaved, merged_block
from ecrules.workspace.lines import tree_of
from ecrules.workspace.origin import Files

_NO_BLOCKS = ("#", "language")


class Conflict(NamedTuple):
    name: str
    file: str
    mine: str  # empty where that side has deleted it
    theirs: str
    is_new: bool = False  # both have added the name


KeepsMine = Callable[[Conflict], bool]


def _saved_like(content: bytes, model: bytes) -> bytes:
    """With the line ends and the byte order mark of the user's file."""
    if content == model or b"\0" in content:
        return content
    if b"\r\n" in model:
        content = content.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")
    mark = codecs.BOM_UTF8
    return mark + content.removeprefix(mark) if model.startswith(mark) else content


class _Side:
    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = dict(files)
        names = [
            name
            for name in files
            if name.endswith(".ecr") and not any(part[0] == "." for part in name.split("/"))
        ]
        self.pieces = {name: pieces_of(decode(files[name], name), name) for name in names}
        self.by_key = {piece.key: piece for pieces in self.pieces.values() for piece in pieces}
        self.file_of = {piece.key: name for name, pieces in self.pieces.items() for piece in pieces}

    def rename(self, old: str, new: str) -> None:
        if old in self.pieces and new not in self.pieces:
            self.pieces[new], self.files[new] = self.pieces.pop(old), self.files.pop(old)
            self.file_of |= {piece.key: new for piece in self.pieces[new]}

    def renamings(self, base: "_Side") -> dict[str, str]:
        """The files of the base that are gone here, and most of whose blocks are in one new file."""
        found = {}
        for name in (each for each in base.pieces if each not in self.pieces):
            keys = [piece.key for piece in base.pieces[name] if piece.key[0] not in _NO_BLOCKS]
            for home, count in Counter(self.file_of[key] for key in keys if key in self.file_of).items():
                if home not in base.pieces and 2 * count > len(keys):
                    found[name] = home
        return found


class Merge:
    def __init__(self, base: Mapping[str, bytes], mine: Files, theirs: Files, keeps_mine: KeepsMine) -> None:
        self._base, self._mine, self._theirs = _Side(base), _Side(mine), _Side(theirs)
        self._keeps_mine = keeps_mine
        self.kept: list[str] = []  # the user's edits that live on
        self.given_up: list[str] = []  # those in which the user has chosen the release's lines
        self._follow_renamings()
        keys = dict.fromkeys([*self._mine.by_key, *self._theirs.by_key])
        self._pieces = {key: piece for key in keys if (piece := self._piece(key))}
        rule_files = dict.fromkeys([*self._mine.pieces, *self._theirs.pieces])
        self.files: Files = {name: content for name in rule_files if (content := self._rule_file(name))}
        for name in dict.fromkeys([*self._mine.files, *self._theirs.files]):
            if name not in rule_files and (other := self._other_file(name)) is not None:
                self.files[name] = other
        for name in self.files.keys() & self._mine.files.keys():
            self.files[name] = _saved_like(self.files[name], self._mine.files[name])

    def _follow_renamings(self) -> None:
        """So that comments and new blocks go along with a file."""
        for side, other in ((self._mine, self._theirs), (self._theirs, self._mine)):
            for old, new in side.renamings(self._base).items():
                if new not in other.pieces:
                    self._base.rename(old, new)
                    other.rename(old, new)

    def _merged_piece(
        self, key: Key, base: Piece | None, mine: Piece | None, theirs: Piece | None
    ) -> Piece | None:
        """For a piece that both have changed."""
        name = " ".join(key).strip()

        def asks(own: str, new: str) -> bool:
            keeps = self._keeps_mine(Conflict(name, self._home(key), own, new, is_new=not base))
            if not keeps and name not in self.given_up:
                self.given_up.append(name)
            return keeps

        if base and mine and theirs:
            old, own, new = (tree_of(each.lines) for each in (base, mine, theirs))
            text = "\n".join(merged_block(old, own, new, asks).texts())
            if not parse_file("piece", text).faults:
                return pieces_of(text, self._home(key))[0]
        return mine if asks(mine.text if mine else "", theirs.text if theirs else "") else theirs

    def _piece(self, key: Key) -> Piece | None:
        base, mine, theirs = (side.by_key.get(key) for side in (self._base, self._mine, self._theirs))
        if mine in (base, theirs):
            return theirs
        chosen = mine if theirs == base else self._merged_piece(key, base, mine, theirs)
        if chosen != theirs and key[0] not in _NO_BLOCKS:
            self.kept.append(" ".join(key).strip() + ("" if mine else " (deleted)"))
        return chosen

    def _home(self, key: Key) -> str:
        """The file for a piece: the release's, unless the user has put it elsewhere."""
        base, mine, theirs = (side.file_of.get(key) for side in (self._base, self._mine, self._theirs))
        if theirs and mine in (base, None):
            return theirs
        return mine or ""

    def _rule_file(self, name: str) -> bytes:
        mine, theirs = (side.pieces.get(name, []) for side in (self._mine, self._theirs))

        def belongs(key: Key) -> bool:
            return key in self._pieces and (key[0] == "#" or self._home(key) == name)

        my_keys = [piece.key for piece in mine if belongs(piece.key)]
        their_keys = [piece.key for piece in theirs if belongs(piece.key)]
        keys = interleaved(their_keys, my_keys)
        is_deleted = name in self._base.files and not (mine and theirs)
        if is_deleted and all(key[0] == "#" and (not mine or key in self._base.by_key) for key in keys):
            return b""  # Only the release's comments are left of it.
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
        own, new = ((each or b"").decode("utf-8", "replace") for each in (mine, theirs))
        side = self._mine if self._keeps_mine(Conflict(f"file {name}", name, own, new)) else self._theirs
        return side.files.get(name)
