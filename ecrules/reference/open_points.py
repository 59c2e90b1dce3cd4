"""What the rules leave open for a reader of the contract specifications: paragraphs and certainties."""

from collections.abc import Iterator
from typing import NamedTuple

from ecrules.diagnostics import Place, counted, listed
from ecrules.language.checks.references import declarations
from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook
from ecrules.reference.layout import names

_HOW_TO_CITE = """\
A draft cites these sections without a paragraph. Add the two lines right below the 'event' line. For the
dots, write the paragraph as "(2)", or "" where the section has none. Leave out a section that stays open."""
_HOW_TO_CONFIRM = """\
Where the specifications confirm one, replace its 'certainty' lines by 'certainty stated', and name the
passage in its 'source'. Where they say something else, change the rule and its tests."""


class Doubt(NamedTuple):
    """A rule that no source states."""

    name: str
    rule: d.Declaration

    @property
    def is_unconfirmed(self) -> bool:
        provenance = self.rule.provenance
        levels = [provenance.certainty, *(level for level, _ in provenance.by_type)]
        return d.Certainty.UNCONFIRMED in levels


def certainty_text(rule: d.Declaration) -> str:
    by_type = (f"{level} for {names(types)}" for level, types in rule.provenance.by_type)
    return "; ".join([rule.provenance.certainty, *by_type])


def _kind_rules(kind: d.EventKind) -> Iterator[Doubt]:
    for factor in kind.all_factors:
        types = f" for {names(factor.scope.types)}" if factor.scope.types else ""
        yield Doubt(f"{factor.name} of {kind.name}{types}", factor)
    # The paragraphs of one 'cite' share its source and its certainty.
    first_of_each_line: dict[d.Provenance, d.Provision] = {}
    for citation in kind.citations:
        first_of_each_line.setdefault(citation.provenance, citation)
    for citation in first_of_each_line.values():
        yield Doubt(f"paragraphs cited for {kind.name}", citation)


def _rules_with_a_certainty(rules: Rulebook) -> Iterator[Doubt]:
    owner = ""
    for node in declarations(rules):
        if isinstance(node, d.EventKind | d.Section):
            owner = node.name
        match node:
            case d.EventKind():
                yield from _kind_rules(node)
            case d.Field(role=d.Role.COLUMN):
                yield Doubt(f"default of {node.name}", node)
            case d.Item(name=d.Part.PARAGRAPH | d.Part.BULLET):
                yield Doubt(f"a {node.name} of {owner}", node)
            case d.Provision() if node in rules.provisions.values():
                yield Doubt(f"section {node.number}", node)
            case d.Clause() | d.Exemption() | d.Action() | d.Definition(role=d.Role.LET):
                yield Doubt(node.name, node)


def doubts(rules: Rulebook) -> list[Doubt]:
    found = _rules_with_a_certainty(rules)
    return [each for each in found if certainty_text(each.rule) != d.Certainty.STATED]


def uncited_sections(rules: Rulebook, kind: d.EventKind) -> list[d.Provision]:
    cited = {each.name for each in kind.citations}
    latest = (each for name, each in rules.provisions.items() if name == each.name)
    return [each for each in latest if each.name not in cited and rules.applies_in(each, kind)]


def _heading(place: Place, text: str) -> str:
    return f"{place.file_and_line}: {text}"


def _missing_paragraphs(rules: Rulebook) -> Iterator[str]:
    for kind in rules.kinds.values():
        if sections := uncited_sections(rules, kind):
            numbers = listed(each.number for each in sections)
            blanks = ", ".join(f"{each.name} ..." for each in sections)
            heading = _heading(kind.place, f"event {kind.name} lacks the paragraph of {numbers}")
            yield f"{heading}\n  cite {blanks}\n    certainty stated"


def _doubt_text(doubt: Doubt) -> str:
    heading = _heading(doubt.rule.place, f"{doubt.name}: {certainty_text(doubt.rule)}")
    source = doubt.rule.provenance.source
    return f"{heading}\n  {source}" if source else heading


def open_points_text(rules: Rulebook) -> str:
    """The most pressing come first: an approver must accept all but the reconstructed ones, every time."""
    found = doubts(rules)
    groups = [
        ("Missing paragraphs", _HOW_TO_CITE, list(_missing_paragraphs(rules))),
        ("Unconfirmed rules", _HOW_TO_CONFIRM, [_doubt_text(each) for each in found if each.is_unconfirmed]),
        (
            "Reconstructed rules",
            "They reproduce published figures. Drafts mark only those of 'show formula'. Confirm them too.",
            [_doubt_text(each) for each in found if not each.is_unconfirmed],
        ),
    ]
    paragraphs = []
    for title, instruction, points in groups:
        if points:
            paragraphs += [f"# {title}\n{instruction}", *points]
    total = sum(len(points) for _, _, points in groups)
    return "\n\n".join([*paragraphs, f"{counted(total, 'open point')}.\n"])
