"""Marks the statements that a reviewer must look at: unconfirmed ones, and those whose rules have changed."""

from collections.abc import Collection, Sequence

from ecrules.circular.vocabulary import Vocabulary
from ecrules.diagnostics import Code, Diagnostic
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import NO
from ecrules.language.model.unconfirmed import Unconfirmed, unconfirmed
from ecrules.language.ties.confirmations import Change, record_of


class Marks:
    def __init__(self, words: Vocabulary) -> None:
        self._words, self._context, self._rules = words, words.context, words.rules
        self._record = record_of(words.rules)
        self._loose = {each.place: each for each in words.rules.warnings if each.code == Code.LOOSE_TEXT}
        self.unconfirmed_rules: list[Unconfirmed] = []
        self.has_outdated = False

    def unconfirmed(
        self,
        nodes: Sequence[d.Declaration],
        types: Collection[str],
        name: str = "",
        among: Collection[str] | None = None,
    ) -> str:
        """The mark for a statement about these types, or ''. Those `among` them rest on the rules."""
        resting = types if among is None else among
        doubtful: set[str] = set()
        for node in nodes:
            if found := {
                each for each in resting if self._rules.certainty(node, each) is d.Certainty.UNCONFIRMED
            }:
                self.unconfirmed_rules.append(unconfirmed(node, name))
                doubtful |= found
        if not (doubtful and self._words.marks_doubts):
            return ""
        if doubtful == set(types):
            return self._words.mark("unconfirmed")
        return self._words.mark(
            "unconfirmed_for", what=self._words.grammar.joined(self._words.type_nouns(doubtful))
        )

    def _bears_on_this_event(self, change: Change, types: Collection[str]) -> bool:
        node, context = change.node, self._context
        if node is None or change.is_everywhere:
            return True
        if isinstance(node, d.Factor):
            return node is context.kind.factor or node is self._rules.factor
        if isinstance(node, d.Definition) and node.role is d.Role.LET:
            return node.name in context.symbols and context.symbols[node.name].declaration is node
        return context.may_apply(node, types) and context.condition(node) != NO

    def outdated(self, nodes: Sequence[d.Declaration], types: Collection[str]) -> str:
        """The mark for a statement in the words of these declarations, or ''."""
        mark = ""
        for node in nodes:
            self._words.warnings += [
                self._loose[each.place] for each in node.words if each.place in self._loose
            ]
            flag = self._record.flag(node, self._words.language)
            if flag and any(self._bears_on_this_event(change, types) for change in flag.changes):
                self._words.warnings.append(self._record.warning(node))
                self.has_outdated, mark = True, self._words.mark("outdated")
        return mark

    def out_of_place(self, node: d.Declaration) -> str:
        """The mark for words that must be printed although a rule that they speak of is not in force."""
        message = f"the wording of '{node.name}' speaks of a rule that is not in force in this event"
        hint = "give the two the same scope, or rewrite the wording"
        self._words.warnings.append(Diagnostic(Code.OUTDATED_TEXT, message, node.place, hint))
        self.has_outdated = True
        return self._words.mark("outdated")


def marked(text: str, *marks: str) -> str:
    if not (mark := " ".join(filter(None, marks))):
        return text
    return f"{text[:-1]} {mark}:" if text.endswith(":") else f"{text} {mark}"
