"""Phrases, names and values as a document in one language prints them."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache

from attrs import evolve

from ecrules import exact
from ecrules.diagnostics import Code, Diagnostic, listed
from ecrules.engine.results.outcome import Outcome
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Expression, Literal, Name, Sort, names_in
from ecrules.language.model.namespace import BUILTINS, Symbol
from ecrules.language.model.rulebook import PRODUCT, TYPE
from ecrules.language.model.templates import Shown, fill
from ecrules.language.types.inference import EVENT
from ecrules.speech import GRAMMARS
from ecrules.speech.base import Noun, capitalised

_CENTS = 2
_APPROXIMATE_PLACES = 8


class Vocabulary:
    """Also collects what phrasing meets: warnings, marks, and the names whose values were printed."""

    def __init__(
        self,
        outcome: Outcome,
        language: str,
        is_result: bool = False,
        is_final: bool = False,
        hides_open_points: bool = False,
    ) -> None:
        self.outcome, self.table, self.context = outcome, outcome.table, outcome.context
        self.rules = outcome.context.rules
        self.language, self.grammar = language, GRAMMARS[language]
        # Drafts under language 1 stay as release 1 wrote them, unless that was false or had two readings.
        self.is_release_1 = self.rules.version == 1
        self.is_result, self.is_final = is_result, is_final
        self.hides_open_points = hides_open_points  # so that settling one leaves the text as it is
        self.marks_doubts = not (is_final or hides_open_points)
        self.usual_mode: exact.Mode | None = None  # of rounding, if the document states it once
        self.warnings: list[Diagnostic] = []
        self.marks: set[str] = set()
        self.printed: set[str] = set()
        self.defined: set[str] = set()  # the lets whose formulas were given
        self.rows = cache(self.table.rows_where)  # most sentences ask for the same series
        self.document_values: dict[str, Shown] = {}

    def say(self, phrase: str, plural: bool = False, **values: object) -> str:
        wording = phrase_wording(self.rules, phrase, self.language)
        form = "plural" if plural else "past" if self.is_result and not self.is_release_1 else ""
        text = wording.form(form) or wording.text
        return fill(text, lambda _: Shown(str), values)

    def mark(self, phrase: str, **values: object) -> str:
        self.marks.add(text := self.say(phrase, False, **values))
        return text

    def phrase_noun(self, phrase: str, plural: bool = False) -> Noun:
        wording = phrase_wording(self.rules, phrase, self.language)
        return self.grammar.noun(wording.text, dict(wording.forms), plural)

    def wording(self, node: d.Declaration) -> d.Wording | None:
        found = node.wording(self.language)
        if not found and (node.words or isinstance(node, d.Item | d.Action | d.EventKind)):
            message = f"'{node.name}' has no wording in '{self.language}', so the draft has a gap"
            hint = f'add a line {self.language} "..."'
            self.warnings.append(Diagnostic(Code.MISSING_WORDS, message, node.place, hint))
        return found

    def declared_noun(self, node: d.Declaration, plural: bool = False, is_new: bool = False) -> Noun:
        wording = self.wording(node)
        if wording is None:
            return Noun.fixed(node.name, fits_a_sentence=False)
        return self.grammar.noun(wording.text, dict(wording.forms), plural, is_new)

    def column_noun(self, column: d.Declaration, is_new: bool, plural: bool = False) -> Noun:
        """Its label says whether the old or the new value is meant."""
        noun = self.declared_noun(column, plural, is_new)
        return evolve(noun, label=self.say("new" if is_new else "old", label=noun.label))

    def noun(self, name: str, plural: bool = False, beside: Collection[str] = ()) -> Noun:
        """A column's label says 'old' where its new value stands `beside` it."""
        symbol = self.context.symbols[name]
        if symbol is BUILTINS.get(name):
            return self.phrase_noun(name, plural)
        if symbol.role is d.Role.RESULT and symbol.declaration.name in self.rules.columns:
            return self.column_noun(symbol.declaration, True, plural)
        if symbol.role is d.Role.COLUMN and self.rules.output_name(name) in beside:
            return self.column_noun(symbol.declaration, False, plural)
        return self.declared_noun(symbol.declaration, plural)

    def existing(self, name: str) -> Noun:
        """A column as the subject of its adjustment, which may say whose values are meant."""
        wording = self.wording(self.context.symbols[name].declaration)
        if not (wording and (text := wording.form("existing"))):
            return self.noun(name, plural=True)
        plural = (wording.form("plural") or "").removeprefix("the ")
        return Noun.fixed(text, is_plural=bool(plural) and plural in text)

    def currency(self, code: str) -> Noun:
        """Its label stands before an amount."""
        return (
            self.declared_noun(self.rules.currencies[code])
            if code in self.rules.currencies
            else Noun.fixed(code)
        )

    def _field(self, expression: Expression) -> d.Field | None:
        symbol = self.context.symbols[expression.name] if isinstance(expression, Name) else None
        return symbol.declaration if symbol and isinstance(symbol.declaration, d.Field) else None

    def choice(self, expression: Expression, text: str) -> d.Choice | None:
        if field := self._field(expression):
            choices = self.rules.types.values() if field.type.name == "contract" else field.choices
            return next((each for each in choices if each.name == text and each.words), None)
        return None

    def type_nouns(self, types: Collection[str]) -> list[Noun]:
        return [
            self.declared_noun(each, plural=True) for name, each in self.rules.types.items() if name in types
        ]

    def formatted(self, expression: Expression, text: str, in_table: bool = False) -> str:
        """In a table a number keeps its rule's places; elsewhere an amount has its currency."""
        sort = self.context.typed(expression).sort
        if not text:
            return ""
        if sort is Sort.NUMBER:
            return self._number(expression, text, in_table)
        if sort is Sort.DATE:
            return (
                self.grammar.short_day(text) if in_table and not self.is_release_1 else self.grammar.day(text)
            )
        if sort is Sort.FLAG:
            return self.say(text)
        if (field := self._field(expression)) and field.type.name == "currency":
            return self.currency(text).label
        choice = self.choice(expression, text)
        label = self.declared_noun(choice).label if choice else text
        return capitalised(label) if choice and in_table else label

    def _number(self, expression: Expression, text: str, in_table: bool) -> str:
        if isinstance(written := self.context.specialise(expression), Literal) and written.is_percent:
            return self.say("percent", number=self.grammar.number(written.percentage))
        unit = self.context.typed(expression).unit
        is_amount = bool(unit and unit[0] == 1)
        is_factor = (
            isinstance(expression, Name) and self.context.symbols[expression.name].role is d.Role.FACTOR
        )
        if in_table and (field := self._field(expression)) and field.shown_places and "/" not in text:
            whole, _, places = text.partition(".")
            return self.grammar.number(f"{whole}.{places:0<{field.shown_places}}", is_amount=True)
        if in_table or is_factor or "/" in text:
            return self.grammar.number(text, is_amount)
        text = exact.trimmed(text)
        if not is_amount:
            return self.grammar.number(text)
        whole, _, places = text.partition(".")
        number = self.grammar.number(f"{whole}.{places:0<{_CENTS}}", is_amount=True)
        return self.say("amount", currency=self.currency(self.currency_of(expression)).label, number=number)

    def currency_of(self, expression: Expression) -> str:
        field = self._field(expression)
        paid_in = self.context.known(field.paid_in) if field and field.paid_in else None
        return str(paid_in or self.context.event.values["currency"])

    def event_value(self, name: str) -> str:
        """Empty while it is unknown. A quotient that no decimal holds is given approximately."""
        return self._value(Name(name), self.context.text(Name(name)))

    def value_by_type(self, name: str, types: Collection[str]) -> str:
        """Of a 'let' that would be the event's, but that contract types have factors of their own."""
        cells, types_of = self.table.columns[TYPE], dict[str, list[str]]()
        present = [each for each in self.table.types if each in types]
        texts = self.table.texts(Name(name), [cells.index(each) for each in present])
        for contract_type, text in zip(present, texts, strict=True):
            types_of.setdefault(self._value(Name(name), text), []).append(contract_type)
        if "" in types_of or len(types_of) == 1:
            return min(types_of)
        values = [
            self.say("own_factor", label=value, what=self.grammar.joined(self.type_nouns(own)))
            for value, own in types_of.items()
        ]
        return self.grammar.all_of(values) if values else ""

    def _value(self, node: Name, text: str) -> str:
        if not ("/" in text and self.context.typed(node).sort is Sort.NUMBER):
            return self.formatted(node, text)
        if self.is_release_1:
            return ""
        numerator, denominator = map(int, text.split("/"))
        close = exact.text(exact.rounded((numerator, denominator), exact.Mode.HALF_UP, _APPROXIMATE_PLACES))
        return self.say("about", value=self.formatted(node, close))

    def note_printed(self, expression: Expression) -> None:
        for each in (expression, self.context.specialise(expression)):
            if isinstance(each, Name):
                self.printed.add(self.context.symbols[each.name].name)

    def shown(self, expression: Expression, rows: Sequence[int] | None = None) -> Shown:
        """The value of a placeholder. One that differs between products is given for each."""
        typed = self.context.typed(expression)
        texts = (
            [self.context.text(expression)] if typed.level == EVENT else self.table.texts(expression, rows)
        )
        distinct = list(dict.fromkeys(texts))
        if typed.sort is Sort.NUMBER:
            distinct = [text if "/" in text or not text else exact.trimmed(text) for text in distinct]
        empty = {Sort.NUMBER: ("", "0"), Sort.FLAG: ("", "no")}.get(typed.sort, ("",))
        is_one = distinct == ["1"] if typed.sort is Sort.NUMBER else len(distinct) == 1
        is_present = any(text not in empty for text in distinct)
        word = ""
        if typed.sort is Sort.NUMBER and len(distinct) == 1:
            numerator, is_fraction, denominator = distinct[0].partition("/")
            if is_fraction and not self.is_release_1:
                is_one = int(numerator) < int(denominator)  # '1/3 Aktie'
            elif distinct[0].isdigit() and int(distinct[0]) < len(self.grammar.small_numbers):
                word = self.grammar.spelt(int(distinct[0]))
        return Shown(lambda: self._text(expression, texts, rows), is_present, is_one, word)

    def _text(self, expression: Expression, texts: Sequence[str], rows: Sequence[int] | None) -> str:
        typed = self.context.typed(expression)
        self.note_printed(expression)
        if typed.level == EVENT:
            if not texts[0] and (missing := self.context.missing_terms(expression)):
                self._leave_open(missing)
            return self.formatted(expression, texts[0]) or self.mark("gap")
        if typed.sort is not Sort.NUMBER:
            return self.grammar.all_of(
                [self.formatted(expression, text) for text in dict.fromkeys(texts) if text]
            )
        products: dict[str, list[str]] = {}
        for text, product in dict.fromkeys(zip(texts, self.table.texts(Name(PRODUCT), rows), strict=True)):
            products.setdefault(self.formatted(expression, text), []).append(product)
        if "" in products:
            self._ask(expression, products[""])
        if not self.is_release_1:
            products = self._by_series(products)
        values = [
            (text or self.mark("gap")) + (f" ({', '.join(codes)})" if len(products) > 1 else "")
            for text, codes in products.items()
        ]
        return listed(values, self.say("respectively"))

    def _by_series(self, products: dict[str, list[str]]) -> dict[str, list[str]]:
        """The products by their values, with one entry for a product whose series differ."""
        values_of: dict[str, list[str]] = {}
        for text, codes in products.items():
            for code in dict.fromkeys(codes):
                values_of.setdefault(code, []).append(text or self.mark("gap"))
        found: dict[str, list[str]] = {}
        for code, texts in values_of.items():
            text = self.grammar.any_of(texts)
            found.setdefault(self.say("by_series", values=text) if texts[1:] else text, []).append(code)
        return found

    def _leave_open(self, missing: list[str]) -> None:
        """What the event may leave out becomes a gap. For anything else the draft waits."""
        fields = [self._field(Name(name)) for name in missing]
        optional = [each and (each.role is d.Role.KEY or d.Trait.OPTIONAL in each.traits) for each in fields]
        if self.is_release_1 or not all(optional):
            self.context.wait_for(missing, "the draft")
        message = f"the event gives no {listed(missing)}, so the draft has a gap"
        self.warnings.append(
            Diagnostic(Code.GAP, message, self.context.event.place(), f"add {missing[0]} to the event file")
        )

    def _ask(self, expression: Expression, products: list[str]) -> None:
        symbol: Symbol | None = (
            self.context.symbols[expression.name] if isinstance(expression, Name) else None
        )
        names = names_in(symbol.formula if symbol and symbol.formula else expression)
        wanted = self.context.symbols[names[0]].name if names else "value"
        message = f"the {wanted} of {', '.join(products)} cannot be told, so the draft has a gap"
        hint = f"give {wanted} in the event or in the inventory"
        self.warnings.append(Diagnostic(Code.GAP, message, self.context.event.place(), hint))

    def fill(
        self, text: str, rows: Sequence[int] | None = None, own: Mapping[str, object] | None = None
    ) -> str:
        return fill(text, lambda name: self.shown(Name(name), rows), {**self.document_values, **(own or {})})

    def authored(
        self, node: d.Declaration, rows: Sequence[int] | None = None, own: Mapping[str, object] | None = None
    ) -> str:
        wording = self.wording(node)
        if not wording:
            return self.mark("gap")
        return self.fill((self.is_result and wording.form("past")) or wording.text, rows, own)
