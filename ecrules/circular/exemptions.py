"""The sentences about what is not adjusted, and why."""

from collections.abc import Sequence

from ecrules.circular.logic import junction
from ecrules.circular.marks import Marks
from ecrules.circular.presence import Presence
from ecrules.circular.results import series_table
from ecrules.circular.sentences import Parts, Sentences, as_blocks
from ecrules.circular.tree import Block, Claim, Kind, Paragraph
from ecrules.circular.vocabulary import Vocabulary
from ecrules.engine.event.reasons import reasons
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import YES, Expression, Op
from ecrules.language.model.namespace import STATUS
from ecrules.language.model.rulebook import PRODUCT
from ecrules.language.model.templates import Shown
from ecrules.language.ties.authored_texts import states_its_scope
from ecrules.language.types.inference import EVENT
from ecrules.speech.base import Noun, capitalised


class ExemptionSentences:
    def __init__(self, words: Vocabulary, presence: Presence, marks: Marks) -> None:
        self._words, self._context, self._presence, self._marks = words, words.context, presence, marks
        self._sentences, self._is_result = Sentences(words), words.is_result

    def rows_of(self, exemption: d.Exemption, types: Sequence[str]) -> list[int]:
        outcome = self._words.outcome
        routes = {
            each for each in outcome.distinct_routes if each.type in types and exemption in each.exemptions
        }
        return [row for row, route in enumerate(outcome.routes) if route in routes] if routes else []

    def _blocks(
        self, exemption: d.Exemption, types: Sequence[str], parts: Parts, shown: Sequence[Expression]
    ) -> list[Block]:
        marks = [self._marks.unconfirmed([exemption], types), self._marks.outdated([exemption], types)]
        claim = Claim(frozenset([STATUS]), frozenset(types))
        parts += self._sentences.definitions(*shown)
        return as_blocks(
            parts,
            marks,
            exemption.place,
            Kind.PARAGRAPH,
            claim,
            self._sentences.formulas.names_behind(*shown),
        )

    def _reasons(self, exemption: d.Exemption) -> list[Expression]:
        return reasons(self._context, exemption.scope.condition or YES)

    def says_nothing_is_adjusted(self, exemption: d.Exemption) -> bool:
        is_for_all = self._words.rules.types_of(exemption).issuperset(self._words.table.types)
        is_decided = self._context.condition(exemption) == YES and bool(self._reasons(exemption))
        return is_for_all and is_decided and not exemption.words

    def rule(self, exemption: d.Exemption, types: Sequence[str], at_hand: Sequence[str]) -> list[Block]:
        """The exemption as an announcement states it: as a condition, or as a fact once the event
        decides it.
        """
        say, sentences = self._words.say, self._sentences
        conditions, written = sentences.conditions, exemption.scope.condition or YES
        condition = sentences.formulas.shown(written)
        because, decided = sentences.because(self._reasons(exemption))
        is_met = condition == YES and bool(decided)
        named = types if len(types) < len(at_hand) or (condition == YES and not decided) else []
        if exemption.words:
            condition = junction(Op.AND, [*decided, condition])
            text = self._words.authored(
                exemption, own={"condition": Shown(lambda: conditions.clause(condition, named))}
            )
            if states_its_scope(exemption):
                return self._blocks(exemption, types, (text,), [])
            return self._blocks(exemption, types, (text, say("condition_met") if is_met else ""), [condition])
        if not is_met:
            is_about_some = self._context.typed(self._context.condition(exemption)).level != EVENT
            # 'For LEPOs' says which series are exempt, but 'if' does not.
            leaves_them_open = (is_about_some or named) and conditions.opening(condition, named) == say(
                "if_condition", condition=conditions.clause(condition, named)
            )
            text = say(
                "exempt_series_if" if leaves_them_open and not self._words.is_release_1 else "exempt_if",
                condition=conditions.clause(condition, named),
                opening=conditions.opening(condition, named),
            )
            return self._blocks(exemption, types, (capitalised(text), *because), [condition, *decided])
        reason = conditions.clause(junction(Op.AND, decided))
        if self.says_nothing_is_adjusted(exemption):
            text = say(
                "was_not_adjusted_because" if self._is_result else "not_adjusted_because", condition=reason
            )
        else:
            text = say("exempt_because", opening=conditions.opening(YES, types), condition=reason)
        return self._blocks(exemption, types, (capitalised(text),), decided)

    def applied(
        self, exemption: d.Exemption, types: Sequence[str], whole_products: bool = True
    ) -> list[Block]:
        """What a result notice says: the products that were left alone, and single series of other
        products.
        """
        words, products = self._words, self._words.table.columns[PRODUCT]
        rows = self.rows_of(exemption, types)
        single = [row for row in rows if products[row] not in self._presence.exempt_products]
        whole = list(
            dict.fromkeys(products[row] for row in rows if products[row] in self._presence.exempt_products)
        )
        if not (single or (whole and whole_products)):
            return []
        if self.says_nothing_is_adjusted(exemption):
            return self.rule(exemption, types, types)
        own = [each for each in types if each in words.rules.types_of(exemption)]
        wording = exemption.wording(words.language)
        reason = (wording and wording.form("reason")) or ""
        # Without a reason of a few words, the rule itself is the reason.
        blocks = [] if reason else self.rule(exemption, own, words.table.types)
        said = []
        if whole and whole_products:
            codes = words.grammar.joined([Noun.fixed(code) for code in whole])
            said.append(
                words.say("exempt_products", codes.is_plural, products=codes, reason=words.fill(reason))
            )
        if single:
            said.append(words.say("exempt_series", reason=words.fill(reason)))
        text = " ".join(" ".join(said).split())
        if reason:
            blocks += self._blocks(exemption, own, (text,), [])
        else:
            blocks.append(Paragraph((text,), exemption.place))
        return [*blocks, series_table(words, single, [], exemption.place)] if single else blocks

    def nothing_adjusted(self) -> list[Block]:
        """The statement that opens a notice without an adjustment. The rules that follow give the reasons."""
        words, routes = self._words, self._words.outcome.distinct_routes
        if any(self.says_nothing_is_adjusted(each) for route in routes for each in route.exemptions):
            return []
        said = [words.say("was_not_adjusted" if self._is_result else "not_adjusted")]
        if not any(route.exemptions or route.steps for route in routes):
            said.append(words.say("no_rule"))
        claim = Claim(frozenset([STATUS]), frozenset(words.table.types))
        return as_blocks(tuple(said), [], self._context.kind.place, Kind.PARAGRAPH, claim)
