"""Lays a rulebook out as a document: kinds and their terms, then each rule with its sentence and standing."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from ecrules.circular.tree import Block, Document, Grid, Kind, Row
from ecrules.diagnostics import NOWHERE, listed
from ecrules.language.model import declarations as d
from ecrules.language.model.rule_text import rounding_text, rule_text
from ecrules.language.model.rulebook import Rulebook
from ecrules.reference.general_sentences import GeneralSentences
from ecrules.reference.layout import heading, names, paragraph, table
from ecrules.reference.listings import calendars, flagged_texts, shared_names
from ecrules.reference.open_points import certainty_text, doubts
from ecrules.speech import GRAMMARS

_CERTAINTIES = (
    "stated: the source says so.",
    "reconstructed: no text at hand says so, but it reproduces published figures.",
    "unconfirmed: an inference. Drafts mark it, and a run lists it.",
)


def _needed(field: d.Field) -> str:
    if field.default:
        return f"no, default {rule_text(field.default)}"
    if field.needed_for:
        return f"for {names(field.needed_for)}"
    said = {
        d.Trait.KNOWN_AFTER_CLOSE: "after the close",
        d.Trait.NEEDED_TO_ADJUST: "to adjust",
        d.Trait.OPTIONAL: "no",
    }
    return next((text for trait, text in said.items() if trait in field.traits), "yes")


def _days(rule: d.Declaration) -> str:
    return " ".join(f"{word} {rule_text(day)}" for word, day in rule.scope.days)


def _citation(rules: Rulebook, citation: d.Provision) -> str:
    cited = f"{rules.provisions[citation.name].number} {citation.number}"
    return f"{cited} {_days(citation)}" if citation.scope.days else cited


class _Page:
    def __init__(self, rules: Rulebook) -> None:
        self._rules = rules
        self._language = "en" if "en" in rules.languages else rules.languages[0]
        self._general = cache(lambda kind, language: GeneralSentences(rules, rules.kinds[kind], language))

    def _meaning(self, node: d.Field | d.Choice) -> str:
        wording = node.wording(self._language)
        return (node.help if isinstance(node, d.Field) else "") or (wording.text if wording else "")

    def _fields(self, word: str, fields: Iterable[d.Field]) -> list[Block]:
        rows = ((each.name, each.type.name, _needed(each), self._meaning(each)) for each in fields)
        return table((word, "Type", "Needed", "Meaning"), rows)

    def _standing(self, rule: d.Declaration, more: dict[str, str]) -> Grid:
        scope = rule.scope
        facts = {
            **more,
            "Contract types": names(scope.types),
            "Kinds of event": names(scope.kinds),
            "Not in": names(scope.excluded_kinds),
            "In force": ", ".join(f"{word} {self._rules.day(day)}" for word, day in scope.days),
            "Condition": rule_text(scope.condition) if scope.condition else "",
            "In drafts": {d.Mention.NEVER: "left out", d.Mention.REVIEW: "in the appendix for review"}.get(
                rule.mention, ""
            ),
            "Certainty": certainty_text(rule),
            "Source": rule.provenance.source,
            "File": self._rules.relative(rule.place.file),
        }
        return Grid(tuple(Row(fact, NOWHERE) for fact in facts.items() if fact[1]))

    def _kind(self, kind: d.EventKind) -> Iterator[Block]:
        rules = self._rules
        titles = [self._general(kind.name, language).wording(kind) for language in rules.languages]
        yield heading(kind.name, 2)
        yield from paragraph(" ".join([" / ".join(filter(None, titles)) + ".", kind.help]).strip())
        yield from paragraph(f"It is also called {', '.join(kind.aliases)}." if kind.aliases else "")
        yield from paragraph("It may be announced without an ex-day." if kind.day_may_be_open else "")
        terms = [term for term in rules.terms_of(kind).values() if term in kind.terms or term.scope.kinds]
        yield from self._fields("Term", terms)
        in_each_language = [
            list(self._general(kind.name, language).factors()) for language in rules.languages
        ]
        for versions in zip(*in_each_language, strict=True):
            for _, blocks in versions:
                yield from blocks
            yield self._standing(versions[0][0], {})
        for each in kind.requirements:
            yield from paragraph(
                f"{'It requires that' if each.refuses else 'It warns when'} {rule_text(each.condition)}."
            )
        for dated in rules.dated_roundings if kind.factor and not kind.factor.rounding else ():
            if dated.rounding:
                yield from paragraph(
                    f"For ex-days {_days(dated)}, {dated.name} is rounded {rounding_text(dated.rounding)}."
                )
        if cited := [_citation(rules, each) for each in kind.citations]:
            yield from paragraph(f"It cites {', '.join(cited)}.")

    def _kind_for(self, rule: d.Declaration) -> str | None:
        """One whose names the rule may use."""
        rules = self._rules
        lineages = list(rules.lineages(rule)) if isinstance(rule, d.Clause) else [(rule,)]
        fitting = (
            name
            for name, kind in rules.kinds.items()
            for each in lineages
            if all(rules.applies_in(one, kind) for one in each)
        )
        return next(fitting, None)

    def _departure(self, clause: d.Clause) -> str:
        """What the 'instead' in an exception's sentence refers to."""
        usual = {d.effective(lineage[:-1])[1] for lineage in self._rules.lineages(clause)} - {None}
        roundings = sorted(rounding_text(each) for each in usual if each and clause.rounding)
        text = f"This departs from {listed(each.name for each in clause.exception_to)}"
        return f"{text}, where the rounding is {listed(roundings, 'or')}." if roundings else f"{text}."

    def _timing(self, timing: d.Definition) -> tuple[str, ...]:
        kind = next(iter(self._rules.kinds))
        said = (self._general(kind, language).timing(timing) for language in self._rules.languages)
        return timing.name, rule_text(timing.formula) if timing.formula else "", " / ".join(said)

    def _rule(
        self, rule: d.Declaration, sentence: Callable[[GeneralSentences], list[Block]], more: dict[str, str]
    ) -> Iterator[Block]:
        yield heading(rule.name, 2)
        if isinstance(rule, d.Clause) and rule.exception_to:
            yield from paragraph(self._departure(rule))
        if kind := self._kind_for(rule):
            for language in self._rules.languages:
                yield from sentence(self._general(kind, language))
        yield self._standing(rule, more)

    def _clause(self, clause: d.Clause) -> Iterator[Block]:
        output = self._rules.output_name(self._rules.target_of[clause.name])
        more = {
            "Replaces": clause.replaces.name if clause.replaces else "",
            "Exception to": names(clause.exception_to),
            "Formula": f"{output} = {rule_text(clause.formula)}" if clause.formula else "",
            "Rounding": rounding_text(clause.rounding) if clause.rounding else "",
        }
        return self._rule(clause, lambda general: general.clause(clause), more)

    def _exemption(self, exemption: d.Exemption) -> Iterator[Block]:
        return self._rule(exemption, lambda general: general.exemption(exemption), {})

    def _action(self, action: d.Action) -> Iterator[Block]:
        details = ", ".join(
            f"{each.name} = {rule_text(each.formula)}" for each in action.details if each.formula
        )
        more = {
            "At": action.timing.name,
            "With": details,
            "Applies": "" if action.audience is d.Audience.NOT_EXEMPT else action.audience,
            "Gives status": action.status,
            "Ends the series": "yes" if action.ends_series else "",
        }
        return self._rule(action, lambda general: general.action(action), more)

    def _doubts(self) -> Iterator[tuple[str, ...]]:
        for name, rule in doubts(self._rules):
            yield name, certainty_text(rule), rule.provenance.source

    def _parts(self) -> dict[str, list[Block]]:
        rules = self._rules
        checks = [(check, each) for check in rules.checks.values() for each in check.requirements]
        return {
            "Texts that may no longer be true": flagged_texts(rules),
            "Terms of every kind": self._fields(
                "Term", (term for term in rules.terms.values() if not term.scope.kinds)
            ),
            "Kinds of event": [block for kind in rules.kinds.values() for block in self._kind(kind)],
            "Contracts": [
                *table(
                    ("Type", "Meaning", "Like"),
                    (
                        (name, self._meaning(each), each.like.name if each.like else "")
                        for name, each in rules.types.items()
                    ),
                ),
                *self._fields("Column", rules.columns.values()),
            ],
            "Clauses": [
                block
                for clauses in rules.clauses_for.values()
                for each in clauses
                for block in self._clause(each)
            ],
            "Exemptions": [block for each in rules.exemptions.values() for block in self._exemption(each)],
            "Actions": [block for each in rules.actions.values() for block in self._action(each)],
            "Timings": table(("Timing", "Day", "Words"), map(self._timing, rules.timings.values())),
            "Calendars": calendars(rules),
            "Shared names": shared_names(rules),
            "Checks": table(
                ("Check", "Does", "Condition"),
                (
                    (check.name, "requires" if each.refuses else "warns when", rule_text(each.condition))
                    for check, each in checks
                ),
            ),
            "Reconstructed and unconfirmed rules": table(("Rule", "Certainty", "Source"), self._doubts()),
        }

    def document(self) -> Document:
        blocks = paragraph("Made from the rule files by ecrules doc. Each rule says how sure it is:")
        blocks += [block for text in _CERTAINTIES for block in paragraph(text, Kind.BULLET)]
        for title, content in self._parts().items():
            blocks += [heading(title, 1), *content] if content else []
        kind = next(iter(self._rules.kinds))
        return Document(
            language="en",
            locale=GRAMMARS["en"].locale,
            title="The rulebook",
            subject="ecrules",
            date="",
            draft_mark="",
            page_words=("Page", "of"),
            blocks=tuple(blocks),
            marks=frozenset(self._general(kind, each).outdated for each in self._rules.languages),
        )


def rulebook_page(rules: Rulebook) -> Document:
    return _Page(rules).document()
