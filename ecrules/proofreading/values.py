"""Checks the values that a text gives for the event's dates, terms and factor.

Each value of the event is a fact with the spellings that are right for it. A value in the text is held
against the fact whose name stands before it. What is left is known by its look: a count of shares by its
unit, an amount by its currency, and the factor by its first digits.
"""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ecrules import exact
from ecrules.diagnostics import listed
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import RESULT_NOTICE
from ecrules.language.types.inference import EVENT
from ecrules.proofreading.passages import TextStatement
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.tokens import TokenSort, shortest
from ecrules.proofreading.vocabulary import Finder, Keys, TextMention

_COUNTED = re.compile(r"\{\{\s*(\w+)\s*\|\s*(?:spelt|count)\('([^']*)',\s*'([^']*)'\)")
_SORTS = {Sort.NUMBER: TokenSort.NUMBER, Sort.DATE: TokenSort.DATE}


class EventFact(NamedTuple):
    label: str
    sort: TokenSort
    right: set[str]  # keys
    shown: str
    currency: str = ""


class Unit(NamedTuple):
    """What an announcement counts a term in, such as 'neue Aktien'."""

    name: str
    singular: Keys
    plural: Keys


def units_of(proof: Proof) -> list[Unit]:
    texts = (
        wording.text for each in proof.context.kind.announcement if (wording := each.wording(proof.language))
    )
    found = (match.groups() for text in texts for match in _COUNTED.finditer(text))
    return [Unit(name, proof.spellings.keys(one), proof.spellings.keys(many)) for name, one, many in found]


def _begin_alike(first: str, second: str) -> bool:
    """Of two long numbers, since short ones do so by chance."""
    return len(first) > 6 and len(second) > 6 and first[:5] == second[:5]


class Values:
    def __init__(self, proof: Proof) -> None:
        self._proof, self._context, self._facts = proof, proof.context, dict[str, EventFact]()
        expressions = list(self._named_facts())
        self._names, self._fillers = Finder(expressions), proof.listed("before_a_value")
        late = (name for name in self._context.late_terms if name not in self._facts)
        self._unknown = Finder((name, keys) for name in late for keys in proof.spellings.of_name(name))
        self._units = units_of(proof)
        self._unit_words = Finder((" ".join(each.plural), each.plural) for each in self._units)
        given_first = sorted(self._facts, key=lambda name: name not in self._context.event.values)
        self._amounts = [self._facts[name] for name in given_first if self._facts[name].currency]
        self._currencies = proof.listed("currency_codes")

    def _fact(self, name: str) -> EventFact | None:
        proof, node = self._proof, Name(name)
        typed, declaration = self._context.typed(node), self._context.symbols[name].declaration
        is_isin = self._context.symbols[name].type == "isin"
        if not ((typed.sort in _SORTS or is_isin) and (text := self._context.text(node))) or "/" in text:
            return None
        right = {shortest(text) if typed.sort is Sort.NUMBER else text}
        if name == "issue_date" and (
            proof.is_later_notice or (proof.name == RESULT_NOTICE and not self._context.last_cum_date)
        ):
            return None
        if name == "issue_date" and RESULT_NOTICE in proof.references:
            right.add(self._context.last_cum_date)
        currency = proof.words.facts.names.measure(node).currency
        shown = proof.words.event_value(name) + (
            proof.source(declaration.place) if self._context.symbols[name].formula else ""
        )
        return EventFact(
            proof.words.noun(name).label,
            _SORTS.get(typed.sort, TokenSort.CODE),
            right,
            shown,
            currency.name if currency else "",
        )

    def _named_facts(self) -> Iterator[tuple[str, Keys]]:
        """Collects the facts, and gives the words that name each."""
        for name, symbol in self._context.symbols.items():
            if not self._is_a_named_event_value(name):
                continue
            fact = self._fact(name)
            if not fact or (fact.sort is TokenSort.CODE and symbol.role is d.Role.LET):
                continue
            self._facts[name] = fact
            for keys in self._proof.spellings.of_name(name):
                yield name, keys
            if symbol.role is d.Role.FACTOR:
                fact.right.update(self._factors_of_types())
                yield name, (name.casefold(), "=")
        # The ISIN's label may stand before any of the event's, unless it opens a row.
        self._facts.pop("isin", None)

    def _is_a_named_event_value(self, name: str) -> bool:
        symbol = self._context.symbols[name]
        has_words = symbol.role is d.Role.KEY or bool(symbol.declaration.wording(self._proof.language))
        is_of_the_event = symbol.role is d.Role.FACTOR or self._context.typed(Name(name)).level == EVENT
        return has_words and is_of_the_event and "." not in name and symbol.role is not d.Role.BUILTIN

    def _factors_of_types(self) -> set[str]:
        texts = (self._context.text(factor.whole) for factor in self._context.type_factors.values())
        return {shortest(text) for text in texts if text}

    def _value_after(self, statement: TextStatement, start: int, fact: EventFact) -> int | None:
        keys, position = statement.keys, start
        while position < len(keys):
            token = statement.tokens[position]
            if token.sort is fact.sort:
                return None if statement.has_operator_after(position) else position
            if filler := self._fillers.at(keys, position):
                position = filler.stop
            elif (
                token.key == "="
                or (fact.currency and token.sort is TokenSort.DATE)
                or (fact.currency and token.sort is TokenSort.CODE)
                or self._is_remark(statement, position)
            ):
                position += 1
            else:
                return None
        return None

    def _is_remark(self, statement: TextStatement, own: int) -> bool:
        """Whether a token stands in brackets that open after the name."""
        before = self._proof.text[statement.tokens[0].start : statement.tokens[own].start]
        return (
            before.count("(") > before.count(")")
            and "(" in before[-20:]
            and statement.tokens[own].sort is not TokenSort.NUMBER
        )

    def _currency_at(self, statement: TextStatement, own: int) -> int | None:
        tokens = statement.tokens
        near = (n for n in (own - 1, own + 1) if 0 <= n < len(tokens) and tokens[n].sort is TokenSort.CODE)
        return next(
            (
                n
                for n in near
                if self._currencies.at([tokens[n].key], 0)
                or tokens[n].key in (each.currency for each in self._amounts)
            ),
            None,
        )

    def _judge(self, statement: TextStatement, own: int, fact: EventFact) -> None:
        proof, message = self._proof, f"{fact.label}: should be {fact.shown}"
        kind = {TokenSort.DATE: "dates", TokenSort.CODE: "codes"}.get(fact.sort, "numbers")
        proof.judge(statement, statement.first + own, kind, fact.right, message)
        if fact.currency and (position := self._currency_at(statement, own)) is not None:
            currency = proof.words.facts.names.currency(fact.currency)
            right = {fact.currency, proof.words.speaker.noun(currency).label}
            proof.judge(statement, statement.first + position, "codes", right, message)

    def check(self, statement: TextStatement) -> None:
        proof, keys = self._proof, statement.keys
        if keys[0] == "ISIN" and len(keys) == 2 and statement.tokens[1].sort is not TokenSort.WORD:
            isin = self._context.event.isin
            proof.judge(statement, statement.first + 1, "codes", {isin}, f"the share's ISIN is {isin}")
        mentions = list(self._names.all(keys))
        for before, mention in zip([None, *mentions], mentions, strict=False):
            fact = (
                None
                if before and self._are_joined(statement, before, mention)
                else self._facts.get(mention.name)
            )
            if fact and (own := self._value_after(statement, mention.stop, fact)) is not None:
                is_sum = keys[own + 1 : own + 2] == ["+"]
                if not (is_sum or self._unit_words.at(keys, own + 1)):
                    self._judge(statement, own, fact)
        self._moved_date(statement, mentions)
        self._end_of_a_calculation(statement, mentions)
        self._counts(statement)
        for own, token in enumerate(statement.tokens):
            if token.sort is TokenSort.NUMBER and statement.first + own not in proof.findings.judged:
                self._unnamed(statement, own)

    def _moved_date(self, statement: TextStatement, mentions: list[TextMention]) -> None:
        """'Postponed from ... to ...' has the true date as one of its two."""
        dates = [own for own, token in enumerate(statement.tokens) if token.sort is TokenSort.DATE]
        fact = self._facts.get(mentions[0].name) if len(mentions) == 1 else None
        if not (
            fact and fact.sort is TokenSort.DATE and len(dates) == 2 and self._proof.tells_a_change(statement)
        ):
            return
        position = statement.first + dates[-1]
        if fact.right.isdisjoint(statement.keys):
            self._proof.findings.judged.discard(position)
            self._proof.findings.wrong(statement, position, "dates", f"{fact.label}: should be {fact.shown}")
        else:
            for own in dates:
                self._proof.findings.right(statement.first + own, "dates")

    def _end_of_a_calculation(self, statement: TextStatement, mentions: list[TextMention]) -> None:
        """As in 'R = 38 / 40 = 0.95'."""
        keys, factor = statement.keys, self._context.factor
        opens = [each for each in mentions if "=" in keys[each.stop - 1 : each.stop + 1]]
        ends_in_a_number = keys[-2:-1] == ["="] and statement.tokens[-1].sort is TokenSort.NUMBER
        if factor and ends_in_a_number and [each.name for each in opens] == [factor.name]:
            self._judge(statement, len(keys) - 1, self._facts[factor.name])

    def _are_joined(self, statement: TextStatement, first: TextMention, second: TextMention) -> bool:
        """As in 'the closing price less the dividend is', where the value is that of neither."""
        between = statement.tokens[first.stop : second.start]
        are_amounts = all(
            each.name in self._facts and self._facts[each.name].currency for each in (first, second)
        )
        are_two = first.name != second.name and are_amounts
        return are_two and 0 < len(between) < 4 and all(each.sort is TokenSort.WORD for each in between)

    def _is_a_sum(self, key: str) -> bool:
        amounts = [exact.parse(text) for each in self._amounts for text in each.right]
        return any(exact.shortest(exact.add(*pair)) == key for pair in combinations(amounts, 2))

    def _counts(self, statement: TextStatement) -> None:
        """Judges the numbers that stand before a unit, as in '3 new shares'."""
        proof = self._proof
        counted: dict[int, set[str]] = {}  # the right values, by the position of the number
        is_qualified = False
        for own, token in enumerate(statement.tokens):
            if token.sort is TokenSort.NUMBER and (unit := self._unit_words.at(statement.keys, own + 1)):
                is_qualified |= unit.stop - unit.start > 1
                counted[own] = self._terms_counted_in(unit.name)
        if len(counted) == 1 and not is_qualified:
            return  # a number of shares alone may as well be a contract's size
        if self._is_the_same_ratio(statement, counted):
            counted = {own: {statement.tokens[own].key} for own in counted}
        for own, right in counted.items():
            if right:
                shown = listed(sorted(map(proof.words.grammar.number, right)), "or")
                message = f"{proof.written(statement.tokens[own])} should be {shown}, by the event's terms"
                proof.judge(statement, statement.first + own, "numbers", right, message)

    def _terms_counted_in(self, words: str) -> set[str]:
        """Their values. A single word, such as 'shares', may mean any of the units."""
        is_bare = len(words.split()) == 1
        names = [unit.name for unit in self._units if is_bare or " ".join(unit.plural) == words]
        texts = (self._context.text(Name(name)) for name in names)
        return {shortest(text) for text in texts if text}

    @staticmethod
    def _is_the_same_ratio(statement: TextStatement, counted: dict[int, set[str]]) -> bool:
        pairs = [(statement.tokens[own].key, *right) for own, right in counted.items()]
        if len(pairs) != 2 or any(
            len(each) != 2 or not all(re.fullmatch(r"[\d.]+", text) for text in each) for each in pairs
        ):
            return False
        (a, b), (c, e) = ([exact.parse(text) for text in each] for each in pairs)
        return a[0] > 0 and exact.compare(exact.multiply(a, e), exact.multiply(b, c)) == 0

    def _unnamed(self, statement: TextStatement, own: int) -> None:
        """A number that has the look of the factor, or an amount that nothing names."""
        key, factor = statement.tokens[own].key, self._context.factor
        fact = self._facts.get(factor.name) if factor else None
        if fact and any(_begin_alike(key, right) for right in fact.right):
            self._judge(statement, own, fact)
        elif self._currency_at(statement, own) is not None and self._amounts:
            self._unnamed_amount(statement, own)

    def _unnamed_amount(self, statement: TextStatement, own: int) -> None:
        proof, token = self._proof, statement.tokens[own]
        for amount in self._amounts:
            if token.key in amount.right or token.other in amount.right:
                self._judge(statement, own, amount)
                return
        if self._may_be_another_amount(statement, token.key) or not statement.is_sentence:
            return
        right = {key for amount in self._amounts for key in amount.right}
        shown = (amount.shown.partition(" (")[0] for amount in self._amounts if amount.right != {"0"})
        message = f"the event has no such amount, but {listed(dict.fromkeys(shown), 'or', most=4)}"
        proof.judge(statement, statement.first + own, "numbers", right, message)

    def _may_be_another_amount(self, statement: TextStatement, key: str) -> bool:
        """One that the drafts have too, the sum of two of the event's, or a term that is not known yet."""
        is_drafted = any(key in reference.keys for reference in self._proof.references.values())
        return is_drafted or self._is_a_sum(key) or any(self._unknown.all(statement.keys))
