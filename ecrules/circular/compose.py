"""Makes a document of an outcome's facts: first its plan, then its words."""

from functools import partial

from ecrules.circular.facts.event import Facts
from ecrules.circular.notice import Notice
from ecrules.circular.plan.document import plan_document
from ecrules.circular.plan.planning import Purpose
from ecrules.circular.tree import Document
from ecrules.circular.wording.blocks import worded_document
from ecrules.circular.wording.lexicon import Lexicon
from ecrules.circular.wording.sayings import speaker_for
from ecrules.circular.wording.speaker import Speaker
from ecrules.diagnostics import Code, fail, suggestion
from ecrules.diagnostics.messages import say
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model.rulebook import AFTER_THE_CLOSE, Rulebook


def speaker_of(rules: Rulebook, language: str, is_past: bool = False) -> Speaker:
    """One that has the phrases of these rules."""
    if language not in rules.languages:
        message = say("the rules have no language '{language}'", language=language)
        fail(Code.UNKNOWN_DOCUMENT, message, hint=suggestion(language, rules.languages))
    return speaker_for(
        Lexicon(language, partial(phrase_wording, rules, language=language), rules.dialect, is_past)
    )


def compose(
    facts: Facts,
    name: str,
    language: str,
    notice: Notice | None = None,
    is_final: bool = False,
    hides_open_points: bool = False,
    is_undated: bool = False,
) -> Document:
    rules, purpose = facts.rules, Purpose(language, name in AFTER_THE_CLOSE, is_final, hides_open_points)
    speaker = speaker_of(rules, language, is_past=purpose.is_result)
    if name not in rules.documents:
        message = say("the rules have no 'document {name}'", name=name)
        fail(Code.UNKNOWN_DOCUMENT, message, hint=suggestion(name, rules.documents))
    plan = plan_document(facts, rules.documents[name], purpose, notice, is_undated)
    all_draft_marks = tuple(speaker_of(rules, each).say("draft_mark") for each in rules.languages)
    return worded_document(speaker, plan, all_draft_marks)
