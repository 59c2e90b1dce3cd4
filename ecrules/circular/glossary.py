"""One event's names and values in one language, for the workbook, a correction and the proofreader."""

from collections.abc import Collection

from ecrules.circular.compose import speaker_of
from ecrules.circular.facts.event import Facts
from ecrules.circular.plan.header import document_slots
from ecrules.circular.plan.planning import Planning, Purpose
from ecrules.language.model.expressions import Name
from ecrules.speech.base import Noun


class Glossary:
    """For whole sentences, plan them with `planning` and word them with `speaker`."""

    def __init__(self, facts: Facts, purpose: Purpose) -> None:
        self.facts, self.language = facts, purpose.language
        self.rules, self.context, self.table = facts.rules, facts.context, facts.table
        self.speaker = speaker_of(facts.rules, purpose.language, is_past=purpose.is_result)
        self.say, self.grammar = self.speaker.say, self.speaker.grammar
        self.planning = Planning(facts, purpose)
        self.planning.document_slots = document_slots(self.planning)

    def noun(self, name: str, beside: Collection[str] = ()) -> Noun:
        """A column's label says 'old' where its new value stands `beside` it."""
        return self.speaker.noun(self.facts.names.thing(name, beside))

    def event_value(self, name: str) -> str:
        """Empty while it is unknown."""
        return self.speaker.text(self.facts.names.value(name) or "")

    def cell(self, name: str, text: str) -> str:
        return self.speaker.lexicon.value(text, self.facts.names.measure(Name(name)), in_table=True)

    def kind_title(self) -> str:
        return self.speaker.text(self.planning.document_slots["kind"].plan())
