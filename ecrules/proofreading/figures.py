"""Checks the figures of single series: an old value beside its new one, or one after its column's name.

An old value tells which series are meant, and the number beside it must be the new value of one of them.
Headings and earlier statements narrow the choice, by the columns and products that they name. In the code,
a number is given by its position among the tokens of its statement.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from ecrules.cells import Column
from ecrules.diagnostics import listed
from ecrules.engine.results.evaluation import Evaluation
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import PRODUCT, TYPE
from ecrules.proofreading.passages import TextStatement
from ecrules.proofreading.proof import Proof
from ecrules.proofreading.tables import NEW, OLD, FigureTables
from ecrules.proofreading.tokens import Token, TokenSort, shortest, spellings
from ecrules.proofreading.vocabulary import Finder

Place = tuple[str, int]  # a column and a series


def _as_keys(numbers: Iterable[str]) -> set[str]:
    return {shortest(number) for number in numbers if number}


class Figures:
    def __init__(self, proof: Proof) -> None:
        self._proof, self._table, rules = proof, proof.outcome.table, proof.rules
        self._is_known = isinstance(proof.outcome, Evaluation)
        numeric = [name for name in rules.columns if proof.context.typed(Name(name)).sort is Sort.NUMBER]
        self._targets = [
            name for name in numeric if name in rules.clauses_for and name in self._table.columns
        ]
        self._counters = [name for name in self._targets if rules.columns[name].type.name == "whole"]
        actions = proof.context.in_force(rules.actions.values())
        self._details = {
            detail.name: detail for action in actions for detail in action.details if detail.name in numeric
        }
        self._names = Finder((name, keys) for name in numeric for keys in proof.spellings.of_name(name))
        self._fillers = proof.listed("before_a_value")
        self._sides = Finder((side, keys) for side in (OLD, NEW) for keys in proof.spellings.of_phrase(side))
        self._old = self._places_by_old_value()
        self._about: list[str] = []  # the columns that the last heading or table header has named
        self._products: set[str] = set()
        self._tables = FigureTables(proof, self._targets, self._names, self._sides)

    def _places_by_old_value(self) -> dict[str, list[Place]]:
        """Under each spelling. A counter, such as the version, is too common to tell a series."""
        if not self._is_known:
            return {}
        places: dict[str, list[Place]] = defaultdict(list)
        for name in self._targets:
            if name in self._counters:
                continue
            for row, (old, new) in enumerate(zip(self._table.columns[name], self._new(name), strict=True)):
                if old:
                    for key in spellings(old, new):
                        places[key].append((name, row))
        return places

    def _new(self, name: str) -> list[str]:
        return list(self._table.columns[self._proof.rules.output_name(name)])

    def _new_at(self, place: Place) -> str:
        return self._table.columns[self._proof.rules.output_name(place[0])][place[1]]

    def _clauses(self, place: Place) -> str:
        route = self._proof.outcome.routes[place[1]]
        rules = [
            *route.exemptions,
            *(clause for step in route.steps if step.target == place[0] for clause in step.lineage),
        ]
        return (
            f", by {listed(each.name for each in rules)}{self._proof.source(rules[-1].place)}"
            if rules
            else ""
        )

    def check(self, statement: TextStatement, types: Collection[str]) -> None:
        mentioned = [each.name for each in self._names.all(statement.keys) if each.name in self._targets]
        products = (
            set(statement.keys).intersection(self._table.columns[PRODUCT])
            if any(each.sort is TokenSort.CODE for each in statement.tokens)
            else set()
        )
        if mentioned or statement.is_heading:
            self._about = mentioned
        if products or statement.is_heading:
            self._products = products
        numbers = [own for own, token in enumerate(statement.tokens) if token.sort is TokenSort.NUMBER]
        is_judged = all(statement.first + own in self._proof.findings.judged for own in numbers)
        if (self._is_known and self._tables.check(statement)) or is_judged:
            return
        if self._is_known and len(numbers) > 1:
            self._pairs(statement, numbers)
        self._named(statement, types)

    def _places(self, token: Token, has_arrow: bool) -> list[Place]:
        found = [*self._old.get(token.key, ()), *self._old.get(token.other, ())]
        named = [each for each in found if each[0] in self._about]
        found = named if named or not has_arrow else found
        return [each for each in found if self._table.columns[PRODUCT][each[1]] in self._products] or found

    def _pairs(self, statement: TextStatement, numbers: list[int]) -> None:
        arrows = [own for own, token in enumerate(statement.tokens) if token.key == "→"]
        for arrow in arrows:
            self._pair_at_arrow(statement, numbers, arrow)
        if not arrows:
            self._neighbouring_pairs(statement, numbers)

    def _pair_at_arrow(self, statement: TextStatement, numbers: list[int], arrow: int) -> None:
        """As in '16.00 → 15.20', or with a counter on each side: '16.00 0 → 15.20 1'."""
        before = [own for own in numbers if arrow - 2 <= own < arrow]
        after = [own for own in numbers if arrow < own <= arrow + 2]
        if not (before and after):
            return
        last_key = statement.tokens[before[-1]].key
        has_counter = len(before) == len(after) == 2 and last_key.isdigit() and len(last_key) < 3
        old = before[0] if has_counter else before[-1]
        places = self._pair(statement, old, after[0], has_arrow=True)
        if has_counter and places:
            self._counter(statement, before[1], after[1], places)

    def _neighbouring_pairs(self, statement: TextStatement, numbers: list[int]) -> None:
        """Without an arrow, any number may be an old value, and the next its new one."""
        tokens = statement.tokens
        is_row = sum(token.sort is TokenSort.WORD for token in tokens) <= 2
        if not (is_row or self._about):
            return
        pending = [own for own in numbers if not self._is_a_counter(tokens[own])]
        while len(pending) > 1:
            old, new = pending.pop(0), pending[0]
            is_near = is_row or self._reads_as_a_change(statement, old, new)
            is_judged = statement.first + new in self._proof.findings.judged
            if is_near and not is_judged and self._pair(statement, old, new, has_arrow=False):
                pending.pop(0)

    def _reads_as_a_change(self, statement: TextStatement, old: int, new: int) -> bool:
        keys, grammar = statement.keys, self._proof.words.grammar
        names_one = len({each.name for each in self._names.all(keys)} - set(self._counters)) == 1
        is_a_list = (
            not {grammar.and_, grammar.or_}.isdisjoint(keys[old:new]) or new == old + 1 < len(keys) - 1
        )
        says_old = [each.name for each in self._sides.all(keys[:old])] == [OLD]
        return names_one and not is_a_list and (new - old < 5 or says_old)

    def _is_a_counter(self, token: Token) -> bool:
        return len(self._proof.written(token)) == 1 and not self._places(token, False)

    def _pair(self, statement: TextStatement, old: int, new: int, has_arrow: bool) -> list[Place]:
        """The series that have the old value and, if any has, also the new one."""
        proof, tokens = self._proof, statement.tokens
        places = self._places(tokens[old], has_arrow)
        if not places:
            if has_arrow:
                self._unknown_old(statement, old, tokens[new])
            return []
        fitting = [
            each
            for each in places
            if not spellings(self._new_at(each) or "0").isdisjoint((tokens[new].key, tokens[new].other))
        ]
        right = {key for each in places for key in spellings(self._new_at(each) or "0")}
        name, row = first = (fitting or places)[0]
        values = listed(
            dict.fromkeys(
                proof.words.grammar.number(self._new_at(each)) for each in places if each[0] == name
            ),
            "or",
            most=4,
        )
        old_value = proof.words.grammar.number(self._table.columns[name][row])
        message = (
            f"{proof.words.noun(name).label} {old_value} becomes {values}, not "
            f"{proof.written(tokens[new])}{self._clauses(first)}"
        )
        proof.findings.right(statement.first + old, "numbers")
        proof.judge(statement, statement.first + new, "numbers", right, message)
        return fitting or places

    def _unknown_old(self, statement: TextStatement, old: int, new: Token) -> None:
        """If the new value is a series' own, the old one is mistyped."""
        proof = self._proof
        for name in (each for each in self._about or self._targets if each not in self._counters):
            for row, value in enumerate(self._new(name)):
                if value and new.key in spellings(value):
                    was = proof.words.grammar.number(self._table.columns[name][row])
                    message = (
                        f"no series has {proof.written(statement.tokens[old])}; it is {was} "
                        f"that becomes {proof.written(new)}"
                    )
                    proof.findings.wrong(statement, statement.first + old, "numbers", message)
                    return

    def _counter(self, statement: TextStatement, old: int, new: int, places: list[Place]) -> None:
        proof = self._proof
        for name in self._counters:
            becomes = {self._table.columns[name][row]: self._new_at((name, row)) for _, row in places}
            label, was = proof.words.noun(name).label, statement.tokens[old].key
            proof.judge(
                statement,
                statement.first + old,
                "numbers",
                set(becomes),
                f"{label}: this series has {listed(becomes, 'or')}",
            )
            if was in becomes:
                proof.judge(
                    statement,
                    statement.first + new,
                    "numbers",
                    {becomes[was]},
                    f"{label} {was} becomes {becomes[was]}{self._clauses((name, places[0][1]))}",
                )

    def _named(self, statement: TextStatement, types: Collection[str]) -> None:
        """Judges each number that follows the name of a column."""
        proof, keys = self._proof, statement.keys
        mentions = list(self._names.all(keys))
        has_details = len({mention.name for mention in mentions} & self._details.keys()) > 1
        for mention in mentions:
            own = self._number_after(statement, mention.stop)
            if own is None:
                continue
            around = keys[max(0, mention.start - 1) : mention.stop + 1]
            sides = {side.name for side in self._sides.all(around)}
            right = self._values(mention.name, types, sides, has_details)
            if not right or statement.has_operator_after(own) or proof.counts_places(keys, own):
                continue
            shown = listed(sorted(map(proof.words.grammar.number, right)), "or", most=6)
            message = f"{proof.words.noun(mention.name).label}: should be {shown}"
            proof.judge(statement, statement.first + own, "numbers", right, message)

    def _number_after(self, statement: TextStatement, start: int) -> int | None:
        """Only filling words and 'old' or 'new' may stand before it."""
        keys, own = statement.keys, start
        while skipped := self._fillers.at(keys, own) or self._sides.at(keys, own):
            own = skipped.stop
        if own < len(keys) and statement.tokens[own].sort is TokenSort.NUMBER:
            return own
        return None

    def _values(self, name: str, types: Collection[str], sides: set[str], has_details: bool) -> set[str]:
        """Those that a column can have; none where the new ones are not known yet."""
        table, detail = self._table, self._details.get(name)
        rows = [row for row, type in enumerate(table.columns[TYPE]) if type in types]
        texts: list[str] = []
        if detail and detail.formula:
            texts += table.texts(detail.formula, rows)
        if name in self._counters and not sides:
            # Beside another detail it is that of new series; alone, as in 'from version 2 on', that of none.
            return _as_keys(texts) if has_details else set()
        if name not in self._targets:
            if detail and all(texts):
                return _as_keys([*texts, *self._drafted(name)])
            return set()
        if not self._is_known and sides != {OLD}:
            return set()
        for column in self._columns_on(name, sides):
            texts += [column[row] for row in rows]
        return _as_keys(texts)

    def _columns_on(self, name: str, sides: set[str]) -> Iterator[Column]:
        """The old and the new figures, unless the text names just one side."""
        if sides != {NEW}:
            yield self._table.columns[name]
        if sides != {OLD}:
            yield self._table.columns[self._proof.rules.output_name(name)]

    def _drafted(self, name: str) -> list[str]:
        """Where the event changes the value, the numbers in the drafts' sentences about it: they hold
        the old one.
        """
        if name not in self._proof.context.event.values:
            return []
        keys, tokens = self._proof.reference.keys, self._proof.reference.tokens
        near = (
            token
            for each in self._names.all(keys)
            if each.name == name
            for token in tokens[each.stop : each.stop + 8]
        )
        return [each.key for each in near if each.sort is TokenSort.NUMBER]
