"""Lays a rulebook out as a document: kinds and their terms, then each rule with its sentence and standing."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from ecrules.circular.sentences import Parts, as_blocks
from ecrules.circular.tree import Block, Claim, Document, Grid, Heading, Kind, Paragraph, Row
from ecrules.diagnostics import NOWHERE
from ecrules.language import declarations as d
from ecrules.language.checks.references import declarations
from ecrules.language.expressions import Name
from ecrules.language.printing import rounding_text, rule_text
from ecrules.language.rulebook import Rulebook
from ecrules.reference.general_sentences import GeneralSentences
from ecrules.speech import GRAMMARS

_CERTAINTIES = (
    "stated: the source says so.",
    "reconstructed: no text at hand says so, but it reproduces published figures.",
    "unconfirmed: an inference. Drafts mark it, and a run lists it.",
)


def _heading(text: str, level: int) -> Heading:
    return Heading(text, level, NOWHERE)


def _text(text: str, kind: Kind = Kind.PARAGRAPH) -> list[Block]:
    return [Paragraph((text,), NOWHERE, kind)] if text else []


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> list[Block]:
    body = tuple(Row(cells, NOWHERE) for cells in dict.fromkeys(rows))
    return [Grid(body, header, (False,) * len(header), Kind.TABLE)] if body else []


def _names(names: Iterable[Name]) -> str:
    return ", ".join(each.name for each in names)


def _certainty(rule: d.Declaration) -> str:
    by_type = (f"{level} for {_names(types)}" for level, types in rule.provenance.by_type)
    return "; ".join([rule.provenance.certainty, *by_type])


def _needed(field: d.Field) -> str:
    if field.default:
        return f"no, default {rule_text(field.default)}"
    if field.needed_for:
        return f"for {_names(field.needed_for)}"
    said = {
        d.Trait.KNOWN_AFTER_CLOSE: "after the close",
        d.Trait.NEEDED_TO_ADJUST: "to adjust",
        d.Trait.OPTIONAL: "no",
    }
    return next((text for trait, text in said.items() if trait in field.traits), "yes")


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
        return _table((word, "Type", "Needed", "Meaning"), rows)

    def _standing(self, rule: d.Declaration, more: dict[str, str]) -> Grid:
        scope = rule.scope
        facts = {
            **more,
            "Contract types": _names(scope.types),
            "Kinds of event": _names(scope.kinds),
            "Not in": _names(scope.excluded_kinds),
            "In force": ", ".join(f"{word} {self._rules.day(day)}" for word, day in scope.days),
            "Condition": rule_text(scope.condition) if scope.condition else "",
            "In drafts": {d.Mention.NEVER: "left out", d.Mention.REVIEW: "in the appendix for review"}.get(
                rule.mention, ""
            ),
            "Certainty": _certainty(rule),
            "Source": rule.provenance.source,
            "File": self._rules.relative(rule.place.file),
        }
        return Grid(tuple(Row(fact, NOWHERE) for fact in facts.items() if fact[1]))

    def _said(self, parts: Parts) -> list[Block]:
        return as_blocks(parts, [], NOWHERE, Kind.BULLET, Claim(frozenset(), frozenset()))

    def _kind(self, kind: d.EventKind) -> Iterator[Block]:
        rules = self._rules
        titles = [self._general(kind.name, language).wording(kind) for language in rules.languages]
        yield _heading(kind.name, 2)
        yield from _text(" ".join([" / ".join(filter(None, titles)) + ".", kind.help]).strip())
        terms = [term for term in rules.terms_of(kind).values() if term in kind.terms or term.scope.kinds]
        yield from self._fields("Term", terms)
        in_each_language = [
            list(self._general(kind.name, language).factors()) for language in rules.languages
        ]
        for versions in zip(*in_each_language, strict=True):
            for _, parts in versions:
                yield from self._said(parts)
            yield self._standing(versions[0][0], {})
        for each in kind.requirements:
            yield from _text(
                f"{'It requires that' if each.refuses else 'It warns when'} {rule_text(each.condition)}."
            )
        if cited := [f"{rules.provisions[each.name].number} {each.number}" for each in kind.citations]:
            yield from _text(f"It cites {', '.join(cited)}.")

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

    def _rule(
        self, rule: d.Declaration, sentence: Callable[[GeneralSentences], Parts], more: dict[str, str]
    ) -> Iterator[Block]:
        yield _heading(rule.name, 2)
        if kind := self._kind_for(rule):
            for language in self._rules.languages:
                yield from self._said(sentence(self._general(kind, language)))
        yield self._standing(rule, more)

    def _clause(self, clause: d.Clause) -> Iterator[Block]:
        output = self._rules.output_name(self._rules.target_of[clause.name])
        more = {
            "Exception to": _names(clause.exception_to),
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
        return self._rule(action, lambda general: general.action(action), {"With": details})

    def _doubts(self) -> Iterator[tuple[str, ...]]:
        owner = ""
        for node in declarations(self._rules):
            owner = node.name if isinstance(node, d.EventKind) else owner
            rule = node.factor if isinstance(node, d.EventKind) else node
            if isinstance(rule, d.Factor) and rule.formula:
                name = f"{rule.name} of {owner}" + (
                    f" for {_names(rule.scope.types)}" if rule.scope.types else ""
                )
            elif isinstance(rule, d.Provision) and rule not in self._rules.provisions.values():
                name = f"paragraphs cited for {owner}"
            elif isinstance(rule, d.Field) and rule.role is d.Role.COLUMN:
                name = f"default of {rule.name}"
            elif isinstance(rule, d.Clause | d.Exemption | d.Action) or (
                isinstance(rule, d.Definition) and rule.role is d.Role.LET
            ):
                name = rule.name
            else:
                continue
            if _certainty(rule) != d.Certainty.STATED:
                yield name, _certainty(rule), rule.provenance.source

    def _parts(self) -> dict[str, list[Block]]:
        rules = self._rules
        lets = [*rules.lets.values(), *rules.carries.values()]
        checks = [(check, each) for check in rules.checks.values() for each in check.requirements]
        return {
            "Terms of every kind": self._fields(
                "Term", (term for term in rules.terms.values() if not term.scope.kinds)
            ),
            "Kinds of event": [block for kind in rules.kinds.values() for block in self._kind(kind)],
            "Contracts": [
                *_table(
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
            "Shared names": _table(
                ("Name", "Is", "Formula"),
                ((each.name, each.role, rule_text(each.formula)) for each in lets if each.formula),
            ),
            "Checks": _table(
                ("Check", "Does", "Condition"),
                (
                    (check.name, "requires" if each.refuses else "warns when", rule_text(each.condition))
                    for check, each in checks
                ),
            ),
            "Reconstructed and unconfirmed rules": _table(("Rule", "Certainty", "Source"), self._doubts()),
        }

    def document(self) -> Document:
        blocks = _text("Made from the rule files by ecrules doc. Each rule says how sure it is:")
        blocks += [block for text in _CERTAINTIES for block in _text(text, Kind.BULLET)]
        for title, content in self._parts().items():
            blocks += [_heading(title, 1), *content] if content else []
        return Document(
            language="en",
            locale=GRAMMARS["en"].locale,
            title="The rulebook",
            subject="ecrules",
            date="",
            draft_mark="",
            page_words=("Page", "of"),
            blocks=tuple(blocks),
        )


def rulebook_page(rules: Rulebook) -> Document:
    return _Page(rules).document()
