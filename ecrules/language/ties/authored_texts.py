"""The authored texts of a rulebook, each with where it is printed and the facts that it rests on."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import analyse
from ecrules.language.ties.digests import Fact, FactCollector, Reach


class AuthoredText(NamedTuple):
    owner: str  # the block that it stands in, such as 'section options'
    node: d.Declaration
    reach: Reach


def included_sections(rules: Rulebook, document: d.Section) -> Iterator[tuple[str, Reach]]:
    """Each once, at any depth, with where this document prints it."""
    seen: set[str] = set()
    pending = [(document, Reach.of(rules, document))]
    while pending:
        outer, outer_reach = pending.pop()
        for included in outer.included:
            name = included.name
            if name in rules.sections and name not in seen:
                seen.add(name)
                reach = outer_reach & Reach.of(rules, rules.sections[name])
                pending.append((rules.sections[name], reach))
                yield name, reach


def section_reaches(rules: Rulebook) -> dict[str, Reach]:
    """A section is printed only where those that include it are."""
    found: dict[str, Reach] = {}
    for document in rules.documents.values():
        for name, reach in included_sections(rules, document):
            found[name] = found[name] | reach if name in found else reach
    return found


def _all_texts(rules: Rulebook) -> Iterator[AuthoredText]:
    reaches = section_reaches(rules)
    for section in (*rules.documents.values(), *rules.sections.values()):
        reach = reaches.get(section.name) if section.role is d.Role.SECTION else None
        reach = Reach.of(rules, section) if reach is None else reach
        for node in (section, *section.items):
            yield AuthoredText(f"{section.role} {section.name}", node, reach & Reach.of(rules, node))
    for kind in rules.kinds.values():
        for item in kind.announcement:
            yield AuthoredText(
                f"event {kind.name}", item, Reach.of(rules, item)._replace(kinds=frozenset([kind.name]))
            )
    groups: dict[str, Mapping[str, d.Declaration]] = {
        "clause": rules.clauses,
        "exemption": rules.exemptions,
        "action": rules.actions,
        "timing": rules.timings,
    }
    for word, group in groups.items():
        for name, node in group.items():
            if not isinstance(node, d.Clause):
                yield AuthoredText(f"{word} {name}", node, Reach.of(rules, node))
            elif rules.written_clauses[name].words:
                reach = Reach.of(rules, node)
                for heir in rules.replaced_by.get(name, ()):  # which may speak in the same words
                    reach |= Reach.of(rules, rules.clauses[heir])
                yield AuthoredText(f"{word} {name}", node, reach)


def has_own_words(node: d.Declaration) -> bool:
    """Whether it says more than its placeholders. A row's label names its value, and claims nothing."""
    is_row = isinstance(node, d.Item) and node.name is d.Part.ROW
    texts: list[str] = []
    for wording in node.words:
        texts += wording.texts[1:] if is_row else wording.texts
    return any(character.isalpha() for text in texts for character in analyse(text).own_text)


def is_loose(node: d.Declaration) -> bool:
    """Text in a document that says neither what it speaks of nor that it claims nothing."""
    return (
        isinstance(node, d.Item | d.Section)
        and not (node.ties or node.claims_nothing)
        and has_own_words(node)
    )


def states_its_scope(node: d.Declaration) -> bool:
    """Wording that is tied to its own rule by name says in its own words where that rule applies."""
    return any(tie.name == node.name and tie.aspect is not d.Aspect.TIMING for tie in node.ties)


def authored_texts(rules: Rulebook) -> list[AuthoredText]:
    return [text for text in _all_texts(rules) if has_own_words(text.node)]


def facts_behind(
    rules: Rulebook, text: AuthoredText, former_names: Mapping[str, str] | None = None
) -> list[Fact] | None:
    """None for a text that is tied to nothing.

    The wording of a rule is tied to that rule without saying so.
    """
    node = text.node
    if node.claims_nothing or is_loose(node):
        return None
    collector = FactCollector(rules, text.reach, isinstance(node, d.Section), former_names or {})
    for tie in node.ties:
        collector.tie(tie)
    if isinstance(node, d.Clause) and not node.ties:
        used = {name for wording in node.words for name in analyse(wording.text).placeholders}
        aspect = d.Aspect.FORMULA if used & {"sentence", "rounding"} else d.Aspect.ALL
        collector.clauses(collector.family(node), aspect)
    elif isinstance(node, d.Clause) and states_its_scope(node):
        collector.own_clause(node)
    elif isinstance(node, d.Exemption):
        collector.exemption(node)
    elif isinstance(node, d.Action):
        collector.own_action(node)
    elif isinstance(node, d.Definition):
        collector.timing(node)
    return collector.finish()
