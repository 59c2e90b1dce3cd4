"""The authored texts of a rulebook, each with where it is printed and the facts that it rests on."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import analyse
from ecrules.language.ties.digests import Fact, Reach, Substance


class Text(NamedTuple):
    owner: str  # the block that it stands in, such as 'section options'
    node: d.Declaration
    reach: Reach


def _section_reaches(rules: Rulebook) -> dict[str, Reach]:
    """A section is printed only where those that include it are."""
    found: dict[str, Reach] = {}
    for document in rules.documents.values():
        seen: set[str] = set()
        pending = [(document, Reach.of(rules, document))]
        while pending:
            section, reach = pending.pop()
            for name in (
                each.name for item in section.items if item.name is d.Part.INCLUDE for each in item.names
            ):
                if name in rules.sections and name not in seen:
                    seen.add(name)
                    inner = reach & Reach.of(rules, rules.sections[name])
                    found[name] = found[name] | inner if name in found else inner
                    pending.append((rules.sections[name], inner))
    return found


def _all_texts(rules: Rulebook) -> Iterator[Text]:
    reaches = _section_reaches(rules)
    for section in (*rules.documents.values(), *rules.sections.values()):
        reach = reaches.get(section.name) if section.role is d.Role.SECTION else None
        reach = Reach.of(rules, section) if reach is None else reach
        for node in (section, *section.items):
            yield Text(f"{section.role} {section.name}", node, reach & Reach.of(rules, node))
    for kind in rules.kinds.values():
        for item in kind.announcement:
            yield Text(
                f"event {kind.name}", item, Reach.of(rules, item)._replace(kinds=frozenset([kind.name]))
            )
    groups = {
        "clause": rules.clauses,
        "exemption": rules.exemptions,
        "action": rules.actions,
        "timing": rules.timings,
    }
    for word, group in groups.items():
        assert isinstance(group, dict)
        yield from (Text(f"{word} {name}", node, Reach.of(rules, node)) for name, node in group.items())


def has_own_words(node: d.Declaration) -> bool:
    """Whether it says more than its placeholders. A row's label names its value, and claims nothing."""
    is_row = isinstance(node, d.Item) and node.name is d.Part.ROW
    texts = [text for each in node.words for text in (each.texts[1:] if is_row else each.texts)]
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
    return any(tie.name == node.name for tie in node.ties)


def authored_texts(rules: Rulebook) -> list[Text]:
    return [text for text in _all_texts(rules) if has_own_words(text.node)]


def facts_behind(
    rules: Rulebook, text: Text, former_names: Mapping[str, str] | None = None
) -> list[Fact] | None:
    """None for a text that is tied to nothing.

    The wording of a rule is tied to that rule without saying so.
    """
    node, substance = (
        text.node,
        Substance(rules, text.reach, isinstance(text.node, d.Section), former_names or {}),
    )
    if node.claims_nothing or is_loose(node):
        return None
    for tie in node.ties:
        substance.tie(tie)
    if isinstance(node, d.Clause) and not node.ties:
        used = {name for each in node.words for name in analyse(each.text).placeholders}
        aspect = d.Aspect.FORMULA if used & {"sentence", "rounding"} else d.Aspect.ALL
        substance.clauses(substance.family(node), aspect)
    elif isinstance(node, d.Clause) and states_its_scope(node):
        substance.own_clause(node)
    elif isinstance(node, d.Exemption):
        substance.exemption(node)
    elif isinstance(node, d.Action):
        substance.own_action(node)
    elif isinstance(node, d.Definition):
        substance.timing(node)
    return sorted(substance.facts.values(), key=lambda fact: fact.name)
