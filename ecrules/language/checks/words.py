"""Checks authored wording on its own: its form, its languages, and figures written into it."""

import re
from collections.abc import Iterator

from ecrules.diagnostics import Code, Diagnostic, suggestion
from ecrules.diagnostics.messages import say
from ecrules.language.checks.references import declarations
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import DAY_SHIFTS, Operation
from ecrules.language.model.phrases import NOUNS, PHRASES, PREDICATES, choices
from ecrules.language.model.rule_text import rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.templates import analyse, find_in_own_text, first_use
from ecrules.language.ties.authored_texts import states_its_scope
from ecrules.speech import GRAMMARS

DOCUMENT_PLACEHOLDERS = (
    "provisions",
    "document_date",
    "edition",
    "previous_edition",
    "previous_date",
    "has_earlier_editions",
    "follows_result",
    "withdraws_result",
    "result_title",
    "last_day_label",
)
UNIT_PLACEHOLDERS = ("amount_currency", "amount_basis")
_WITHOUT_UMLAUTS = str.maketrans("äöü", "aou")
_LOOKS_FORWARD = {"nach": True, "after": True, "vor": False, "before": False}
_FIGURE = re.compile(
    r"(?<![\w.,:])(?!\d\d?:\d\d\b)\d[\d.,]*(?<![.,])|\b(?:zwei|drei|vier|fünf|sechs|sieben|acht|neun|zehn|elf|zwölf|hundert"
    r"|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|hundred)\b",
    re.IGNORECASE,
)


def own_placeholders(node: d.Declaration) -> tuple[str, ...]:
    """The placeholders that the program derives for this declaration."""
    if isinstance(node, d.Clause):
        return "sentence", "formula", "rounding", "condition"
    if isinstance(node, d.Action):
        return "timing", "condition", *(each.name for each in node.details)
    if any(tie.aspect is d.Aspect.UNIT for tie in node.ties):
        return UNIT_PLACEHOLDERS
    return ("condition",) if isinstance(node, d.Exemption) else ()


def _form(wording: d.Wording) -> Iterator[Diagnostic]:
    for text in wording.texts:
        found = analyse(text)
        if found.problem:
            yield Diagnostic(Code.BAD_WORDING, found.problem, wording.place, found.fix)


def _figures(wording: d.Wording) -> Iterator[Diagnostic]:
    for text in wording.texts:
        if figure := _FIGURE.search(analyse(text).own_text):
            message = say(
                "the figure '{figure}' stands in the wording and will not follow the rules", figure=figure[0]
            )
            hint = say("use a placeholder, such as {{ name }} for a 'let' or a term")
            place = wording.place_of(text, find_in_own_text(text, _FIGURE))
            yield Diagnostic(Code.FIGURE_IN_WORDING, message, place, hint)


def _left_out(name: str, wording: d.Wording) -> Diagnostic:
    message = say(
        "this wording leaves out the {name}, so a change to it would not show in a draft", name=name
    )
    return Diagnostic(Code.INCOMPLETE_WORDING, message, wording.place, say("add {{{{ {name} }}}}", name=name))


def _lacks_language(node: d.Declaration, language: str) -> Diagnostic:
    if language == "de":
        message = say("'{name}' has no German wording", name=node.name)
    else:
        message = say("'{name}' has no English wording", name=node.name)
    return Diagnostic(
        Code.MISSING_WORDS, message, node.place, say('add a line {language} "..."', language=language)
    )


def _needed(rules: Rulebook, node: d.Declaration, used: tuple[str, ...]) -> list[str]:
    if isinstance(node, d.Clause) and "sentence" not in used and node.mention is not d.Mention.REVIEW:
        parts = {"formula": node.formula, "rounding": node.rounding, "condition": node.scope.condition}
        if states_its_scope(node):
            del parts["condition"], parts["formula"]
        return [name for name, part in parts.items() if part]
    if isinstance(node, d.Action) and rules.dialect.checks_words_fully:
        timing = rules.timings.get(node.timing.name)
        details = [each.name for each in node.details]
        return ["timing", *details] if timing and timing.formula else details
    return ["condition"] if isinstance(node, d.Exemption) and not states_its_scope(node) else []


def _sentence(rules: Rulebook, node: d.Declaration, wording: d.Wording) -> Iterator[Diagnostic]:
    yield from _figures(wording)
    found = analyse(wording.text)
    if not found.problem:
        needed = _needed(rules, node, found.placeholders)
        yield from (_left_out(name, wording) for name in needed if name not in found.placeholders)
    if isinstance(node, d.Item) and node.name is d.Part.ROW and wording.form("value") is None:
        yield Diagnostic(
            Code.INCOMPLETE_BLOCK,
            say("a row needs a value"),
            wording.place,
            say('write "Label", value "{{ name }}"'),
        )


def _needs_words(node: d.Declaration) -> bool:
    if isinstance(node, d.Item):
        return node.name in d.AUTHORED
    if isinstance(node, d.Definition):
        # The words for a day can be derived from its formula.
        return node.role is d.Role.TIMING and (bool(node.words) or not node.formula)
    if isinstance(node, d.Factor):
        return bool(node.column) and not node.scope.days
    return isinstance(node, d.EventKind | d.Action) or (
        isinstance(node, d.Section) and node.role is d.Role.DOCUMENT
    )


def _phrase(node: d.Phrase, wording: d.Wording) -> Iterator[Diagnostic]:
    wanted = choices(PHRASES[node.name])
    known = [name for choice in wanted for name in choice]
    for text in (wording.text, *(text for form, text in wording.forms if form != d.SYNONYMS)):
        used = analyse(text).placeholders
        for name in used:
            if name not in known:
                hint = suggestion(name, known) if known else say("this phrase has no placeholders")
                yield Diagnostic(
                    Code.UNKNOWN_NAME,
                    say("this phrase has no '{name}'", name=name),
                    wording.place_of(text, first_use(text, name)),
                    hint,
                )
        if set(used) <= set(known) and not analyse(text).problem:
            yield from (_left_out(choice[0], wording) for choice in wanted if set(used).isdisjoint(choice))
    if node.name in PREDICATES and not wording.form("plural"):
        hint = say('add , plural "..." with the verb in the plural')
        yield Diagnostic(Code.MISSING_WORDS, say("this phrase has no plural"), wording.place, hint)


def _noun(node: d.Declaration, wording: d.Wording) -> Iterator[Diagnostic]:
    if forms := GRAMMARS[wording.language].doubtful_forms(wording.text, dict(wording.forms)):
        message = say("cannot be sure how '{noun}' is declined", noun=wording.text)
        hint = say("add , {forms} with the article", forms=[say('{form} "..."', form=form) for form in forms])
        yield Diagnostic(Code.DOUBTFUL_NOUN, message, wording.place, hint)
    if isinstance(node, d.Definition | d.Field):
        yield from _figures(wording)


def _forms_of_another_noun(wording: d.Wording) -> Iterator[Diagnostic]:
    """What is left behind when only the first of its forms is renamed."""
    stem = "".join(wording.text.split()[-1:])[:3].casefold().translate(_WITHOUT_UMLAUTS)
    for form in ("plural", "existing"):
        text = wording.form(form)
        if text and stem not in text.casefold().translate(_WITHOUT_UMLAUTS):
            message = say("'{form}' has another noun than \"{noun}\"", form=form, noun=wording.text)
            yield Diagnostic(Code.OLD_NOUN, message, wording.place, say("rename it there too"))


def _is_noun(node: d.Declaration) -> bool:
    if isinstance(node, d.Definition):
        return node.role is d.Role.LET
    return isinstance(node, d.Field | d.Factor) or (isinstance(node, d.Phrase) and node.name in NOUNS)


def _is_sentence(node: d.Declaration) -> bool:
    return isinstance(node, d.Item | d.Clause | d.Exemption | d.Section | d.Phrase) or _needs_words(node)


def _direction(timing: d.Definition, wording: d.Wording) -> Iterator[Diagnostic]:
    """Own words for a day that is counted from another may point the wrong way."""
    day = timing.formula
    if not (isinstance(day, Operation) and day.operator in DAY_SHIFTS):
        return
    said = {
        _LOOKS_FORWARD[word]: word
        for word in re.findall(r"\w+", wording.text.lower())
        if word in _LOOKS_FORWARD
    }
    _, is_forward = DAY_SHIFTS[day.operator]
    if said and is_forward not in said:
        message = say(
            "the wording says '{word}', but the day is {day}", word=said[not is_forward], day=rule_text(day)
        )
        hint = say("mend the one or the other; without 'de' and 'en', the words follow the day")
        yield Diagnostic(Code.CONTRARY_WORDING, message, wording.place, hint)


def _check_wording(rules: Rulebook, node: d.Declaration, wording: d.Wording) -> Iterator[Diagnostic]:
    yield from _form(wording)
    if _is_sentence(node):
        yield from _sentence(rules, node, wording)
    if isinstance(node, d.Phrase) and node.name in PHRASES:
        yield from _phrase(node, wording)
    if rules.dialect.checks_words_fully and _is_noun(node):
        yield from _noun(node, wording)
    if rules.dialect.finds_unshown_words and _is_noun(node):
        yield from _forms_of_another_noun(wording)
    if rules.dialect.finds_unshown_words and isinstance(node, d.Definition) and node.role is d.Role.TIMING:
        yield from _direction(node, wording)


def _check_languages(rules: Rulebook, node: d.Declaration) -> Iterator[Diagnostic]:
    """What has words in one language, or needs any, must have them in all."""
    is_contract_type = rules.types.get(node.name) is node
    if not (node.words or _needs_words(node) or is_contract_type):
        return
    for language in rules.languages:
        if not node.wording(language):
            yield _lacks_language(node, language)


def check_words(rules: Rulebook) -> Iterator[Diagnostic]:
    for node in declarations(rules):
        for wording in node.words:
            yield from _check_wording(rules, node, wording)
        yield from _check_languages(rules, node)
        if isinstance(node, d.EventKind | d.Check):
            for requirement in node.requirements:
                yield from _form(requirement.message)
    for section in rules.unshown_sections if rules.dialect.finds_unshown_words else ():
        message = say("no document shows the section '{name}'", name=section.name)
        hint = say("add a line 'part of circular', or name another document or section there")
        yield Diagnostic(Code.UNSHOWN_SECTION, message, section.place, hint)
