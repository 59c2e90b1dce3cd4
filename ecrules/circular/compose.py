"""Builds a document from the layout in the rules."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from ecrules.circular.clauses import ClauseSentences
from ecrules.circular.factor import factor_blocks
from ecrules.circular.languages import BY_CODE
from ecrules.circular.languages.base import capitalised
from ecrules.circular.phrasing import Phraser
from ecrules.circular.results import table_blocks
from ecrules.circular.tree import Block, Document, Grid, Heading, Paragraph, Row
from ecrules.circular.vocabulary import Vocabulary, marked
from ecrules.diagnostics import Code, Diagnostic, Place, fail, listed, suggest
from ecrules.engine.evaluation import Evaluation
from ecrules.engine.table import Table
from ecrules.language import declarations as d
from ecrules.language.expressions import NO, YES
from ecrules.language.rulebook import CIRCULAR, PRODUCT, TYPE
from ecrules.language.wording import Shown

Types = Sequence[str]


class _Composer:
    def __init__(self, words: Vocabulary, document: d.Section, evaluation: Evaluation | None) -> None:
        self.words, self.evaluation = words, evaluation
        self.context, self.rules, self.table = words.context, words.rules, words.table
        self._sentences = ClauseSentences(words)
        self._said: set[tuple[str, str, str]] = set()  # 'clauses' or 'actions', name, contract type
        self._claimed = set(self._claims(document, self.table.types))
        words.document_values["provisions"] = Shown(self._provisions)
        title = words.authored(self.context.kind)
        words.document_values["kind"] = Shown(lambda: title)

    def _types(self, node: d.Declaration, types: Types) -> Types:
        in_force = self.context.condition(node) != NO
        return [each for each in types if in_force and each in self.rules.types_of(node)]

    def _rows(self, node: d.Declaration, types: Types) -> list[int]:
        return self.words.rows(self.context.condition(node), tuple(self._types(node, types)))

    def _claims(self, section: d.Section, types: Types) -> Iterator[tuple[str, str, str]]:
        """What a section asks for by name, so that a plain 'show' elsewhere leaves it out."""
        for item in section.items if (types := self._types(section, types)) else ():
            for name in item.names:
                if item.name == "include":
                    yield from self._claims(self.rules.sections[name.name], types)
                else:
                    yield from ((item.name, name.name, each) for each in types)

    def section(self, section: d.Section, types: Types, level: int, numbers: Iterator[int]) -> list[Block]:
        """A section without content is left out, heading and all."""
        types = self._types(section, types)
        if not types or (section.scope.condition and not self._rows(section, types)):
            return []
        has_heading = section.role == "section" and bool(section.words)
        blocks = self._items(section.items, types, level + has_heading)
        if not (blocks and has_heading):
            return blocks
        number = f"{next(numbers)}. " if section.numbered else ""
        return [Heading(number + self.words.authored(section), level, section.place), *blocks]

    def _items(self, items: Sequence[d.Item], types: Types, level: int) -> list[Block]:
        blocks: list[Block] = []
        facts: list[Row] = []
        numbers = count(1)
        for item in items:
            if item.name in ("row", "products"):
                facts += self._row(item, types) if item.name == "row" else self._products(types)
                continue
            blocks += [Grid(tuple(facts))] if facts else []
            facts = []
            if item.name == "include":
                for name in item.names:
                    blocks += self.section(self.rules.sections[name.name], types, level, numbers)
            else:
                blocks += self._content(item, types, level)
        return [*blocks, Grid(tuple(facts))] if facts else blocks

    def _content(self, item: d.Item, types: Types, level: int) -> list[Block]:
        shows: dict[str, Callable[[], Sequence[Block]]] = {
            "announcement": lambda: self._items(self.context.kind.announcement, types, level),
            "factor": lambda: factor_blocks(self.words),
            "clauses": lambda: self.clauses(item, types),
            "actions": lambda: self.actions(item, types),
            "exemptions": lambda: self.exemptions(types),
        }
        if item.name in shows:
            return list(shows[item.name]())
        if not (rows := self._rows(item, types)):
            return []
        if item.name == "table":
            return table_blocks(self.words, item, rows, self.evaluation)
        text = self.words.authored(item, rows)
        mark = self.words.mark([item], self._types(item, types), "wording")
        return [Paragraph((marked(text, mark),), item.place, item.name)] if text else []

    def _row(self, item: d.Item, types: Types) -> list[Row]:
        if not (rows := self._rows(item, types)):
            return []
        wording = self.words.wording(item)
        value = (
            self.words.fill(wording.form("value") or "", rows) if wording else self.words.language.say("gap")
        )
        return [Row((self.words.authored(item, rows), value), item.place)] if value else []

    def _products(self, types: Types) -> list[Row]:
        pairs = sorted(set(self.table.cells([TYPE, PRODUCT])))
        return [
            Row(
                (
                    capitalised(self.words.declared_noun(self.rules.types[name]).label),
                    ", ".join(product for type, product in pairs if type == name),
                ),
                self.rules.types[name].place,
            )
            for name in types
        ]

    def _unsaid(self, item: d.Item, name: str, types: Types) -> Types:
        """The types for which this item is the place to say it; they then count as said."""
        if item.names and name not in (each.name for each in item.names):
            return []
        free = [each for each in types if (item.name, name, each) not in self._said]
        if not item.names:
            free = [each for each in free if (item.name, name, each) not in self._claimed]
        self._said.update((item.name, name, each) for each in free)
        return free

    def clauses(self, item: d.Item, types: Types) -> list[Paragraph]:
        return [
            paragraph
            for target in self.rules.clauses_for
            for paragraph in self._sentences.about(target, self._unsaid(item, target, types), types)
        ]

    def actions(self, item: d.Item, types: Types) -> list[Paragraph]:
        found = []
        for action in self.rules.actions.values():
            own = self._types(action, self._unsaid(item, action.name, types))
            if own and (rows := self._rows(action, own)):
                timing = self.words.authored(self.rules.timings[action.timing.name])
                values = {
                    each.name: self.words.shown(each.formula, rows) for each in action.details if each.formula
                }
                text = self.words.authored(action, rows, {"timing": Shown(timing.__str__), **values})
                found.append(
                    Paragraph(
                        (marked(capitalised(text), self.words.mark([action], own)),), action.place, "bullet"
                    )
                )
        return found

    def exemptions(self, types: Types) -> list[Paragraph]:
        found, phraser = [], Phraser(self.words)
        for exemption in self.rules.exemptions.values():
            own = self._types(exemption, self._unsaid(d.Item(name=d.Part.EXEMPTIONS), exemption.name, types))
            if own:
                shown = self.context.condition(exemption)
                condition = phraser.conditions(
                    own if len(own) < len(types) or shown == YES else (), [shown] * (shown != YES)
                )
                text = self.words.language.say("exempt", condition=condition)
                if exemption.words:
                    text = self.words.authored(exemption, own={"condition": Shown(condition.__str__)})
                found.append(Paragraph((marked(text, self.words.mark([exemption], own)),), exemption.place))
        return found

    def leftovers(self) -> list[Paragraph]:
        """What is in force although the layout has no place for it."""
        self._claimed.clear()
        types = self.table.types
        return [
            *self.clauses(d.Item(name=d.Part.CLAUSES), types),
            *self.actions(d.Item(name=d.Part.ACTIONS), types),
            *self.exemptions(types),
        ]

    def _provisions(self) -> str:
        kind = self.context.kind
        citations = {each.name: each for each in kind.citations}
        provisions = self.context.in_force(self.rules.provisions.values())
        provisions.sort(key=lambda each: [int(part) for part in re.findall(r"\d{1,9}", each.number)])
        if unknown := [each.number for each in provisions if each.name not in citations]:
            message = (
                f"no paragraph of {listed(unknown)} is known for a {kind.name}, so the section alone is cited"
            )
            hint = "look it up in the contract specifications, and add it with 'cite'"
            self.words.warnings.append(
                Diagnostic(Code.UNKNOWN_PARAGRAPH, message, Place(kind.place.file, kind.place.line), hint)
            )
        cited = [citations[each.name] for each in provisions if each.name in citations]
        doubtful = [each for each in cited if each.provenance.certainty == "unconfirmed"]
        text = ", ".join(
            f"{p.number} {citations[p.name].number}" if p.name in citations else p.number for p in provisions
        )
        return marked(text, self.words.mark(doubtful[:1], self.table.types, "citation"))


def compose(table: Table, name: str, language: str, evaluation: Evaluation | None = None) -> Document:
    rules, values = table.context.rules, table.context.event.values
    if language not in BY_CODE:
        fail(Code.UNKNOWN_DOCUMENT, f"unknown language '{language}'", hint=suggest(language, BY_CODE))
    if name not in rules.documents:
        fail(
            Code.UNKNOWN_DOCUMENT, f"the rules have no 'document {name}'", hint=suggest(name, rules.documents)
        )
    words, layout = Vocabulary(table, BY_CODE[language]), rules.documents[name]
    composer = _Composer(words, layout, evaluation)
    blocks = composer.section(layout, table.types, 1, count(1))
    if name == CIRCULAR:
        blocks += composer.leftovers()
    say = words.language.say
    if words.unconfirmed:
        blocks.insert(0, Paragraph((say("unconfirmed note"),), layout.place, "note"))
    return Document(
        language=language,
        locale=words.language.locale,
        title=words.authored(layout),
        subject=values["company"],
        date=values.get("issue_date", values["ex_date"]),
        draft_mark=say("draft"),
        page_words=(say("page"), say("of")),
        blocks=tuple(blocks),
        warnings=tuple(dict.fromkeys(words.warnings)),
        unconfirmed=tuple(sorted(set(words.unconfirmed))),
    )
