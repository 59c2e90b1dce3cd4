"""How a run or a draft reports a rule that it has used although no source confirms it."""

from typing import NamedTuple

from ecrules.diagnostics import Place
from ecrules.language.model import declarations as d


class Unconfirmed(NamedTuple):
    name: str
    place: Place
    source: str

    def __str__(self) -> str:
        return f"{self.name} ({self.place.file_and_line})"


def unconfirmed(node: d.Declaration, name: str = "") -> Unconfirmed:
    return Unconfirmed(name or node.name, node.place, node.provenance.source)
