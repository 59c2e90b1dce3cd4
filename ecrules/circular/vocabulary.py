"""Names and values as a document in one language prints them."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache

from ecrules import exact
from ecrules.circular.languages.base import Language, Noun, capitalised
from ecrules.diagnostics import Code, Diagnostic
from ecrules.engine.context import Unconfirmed, unconfirmed
from ecrules.engine.table import Table
from ecrules.language import declarations as d
from ecrules.language.expressions import Expression, Name, names_in
from ecrules.language.inference import EVENT
from ecrules.language.rulebook import PRODUCT
from ecrules.language.wording import Shown, fill

_CENTS = 2


class Vocabulary:
    """Also collects the warnings and the unconfirmed rules that phrasing meets."""

    def __init__(self, table: Table, language: Language) -> None:
        self.table, self.language = table, language
        self.context, self.rules = table.context, table.context.rules
        self.warnings: list[Diagnostic] = []
        self.unconfirmed: list[Unconfirmed] = []
        self.rows = cache(table.rows_where)  # most sentences ask for the same series
        self.document_values: dict[str, Shown] = {}

    def wording(self, node: d.Declaration) -> d.Wording | None:
        found = node.wording(self.language.code)
        if not found and (node.words or isinstance(node, d.Item | d.Action | d.EventKind)):
            message = f"'{node.name}' has no wording in '{self.language.code}', so the draft has a gap"
            self.warnings.append(
                Diagnostic(Code.MISSING_WORDS, message, node.place, f'add a line {self.language.code} "..."')
            )
        return found

    def declared_noun(self, node: d.Declaration, plural: bool = False, is_new: bool = False) -> Noun:
        wording = self.wording(node)
        if wording is None:
            return Noun.fixed(node.name, fits_a_sentence=False)
        return self.language.noun(wording, plural, is_new)

    def noun(self, name: str, plural: bool = False, beside: Collection[str] = ()) -> Noun:
        """A column's label says 'old' where its new value stands `beside` it."""
        symbol = self.context.symbols[name]
        is_new = symbol.role == "result" and symbol.declaration.name in self.rules.columns
        noun = self.declared_noun(symbol.declaration, plural, is_new)
        if is_new or (symbol.role == "column" and self.rules.output_name(name) in beside):
            return noun._replace(label=self.language.say("new" if is_new else "old", label=noun.label))
        return noun

    def choice(self, expression: Expression, text: str) -> d.Choice | None:
        field = self.context.symbols[expression.name].declaration if isinstance(expression, Name) else None
        if isinstance(field, d.Field):
            choices = self.rules.types.values() if field.type.name == "contract" else field.choices
            return next((each for each in choices if each.name == text and each.words), None)
        return None

    def type_nouns(self, types: Collection[str]) -> list[Noun]:
        return [
            self.declared_noun(each, plural=True) for name, each in self.rules.types.items() if name in types
        ]

    def formatted(self, expression: Expression, text: str, in_table: bool = False) -> str:
        """In a table a number keeps its rule's places; elsewhere an amount has its currency."""
        typed = self.context.typed(expression)
        if not text:
            return ""
        if typed.sort == "number":
            is_amount = bool(typed.unit and typed.unit[0] == 1)
            is_factor = (
                isinstance(expression, Name) and self.context.symbols[expression.name].role == "factor"
            )
            if in_table or is_factor or "/" in text:
                return self.language.number(text, is_amount)
            text = exact.shortest(exact.parse(text))
            if not is_amount:
                return self.language.number(text)
            whole, _, places = text.partition(".")
            return (
                f"{self._currency(expression)} {self.language.number(f'{whole}.{places:0<{_CENTS}}', True)}"
            )
        if typed.sort == "date":
            return self.language.day(text)
        if typed.sort == "flag":
            return self.language.say(text)
        choice = self.choice(expression, text)
        label = self.declared_noun(choice).label if choice else text
        return capitalised(label) if choice and in_table else label

    def _currency(self, expression: Expression) -> str:
        field = self.context.symbols[expression.name].declaration if isinstance(expression, Name) else None
        paid_in = self.context.known(field.paid_in) if isinstance(field, d.Field) and field.paid_in else None
        return str(paid_in or self.context.event.values["currency"])

    def shown(self, expression: Expression, rows: Sequence[int] | None = None) -> Shown:
        """The value of a placeholder. One that differs between products is given for each."""
        typed = self.context.typed(expression)
        texts = (
            [self.context.text(expression)] if typed.level == EVENT else self.table.texts(expression, rows)
        )
        distinct = list(dict.fromkeys(texts))
        if typed.sort == "number":
            distinct = [
                text if "/" in text or not text else exact.shortest(exact.parse(text)) for text in distinct
            ]
        empty = {"number": ("", "0"), "flag": ("", "no")}.get(typed.sort, ("",))
        is_one = distinct == ["1"] if typed.sort == "number" else len(distinct) == 1
        return Shown(
            lambda: self._text(expression, texts, rows), any(text not in empty for text in distinct), is_one
        )

    def _text(self, expression: Expression, texts: list[str], rows: Sequence[int] | None) -> str:
        typed = self.context.typed(expression)
        if typed.level == EVENT:
            missing = [] if texts[0] else self.context.missing_terms(expression)
            if missing:
                self.context.wait_for(missing, "the draft")
            return self.formatted(expression, texts[0]) or self.language.say("gap")
        if typed.sort != "number":
            return self.language.listed(
                [self.formatted(expression, text) for text in dict.fromkeys(texts) if text]
            )
        products: dict[str, list[str]] = {}
        for text, product in dict.fromkeys(zip(texts, self.table.texts(Name(PRODUCT), rows), strict=True)):
            products.setdefault(self.formatted(expression, text), []).append(product)
        if "" in products:
            self._ask(expression, products[""])
        values = [
            (text or self.language.say("gap")) + (f" ({', '.join(codes)})" if len(products) > 1 else "")
            for text, codes in products.items()
        ]
        return self.language.listed(values, "respectively")

    def _ask(self, expression: Expression, products: list[str]) -> None:
        symbol = self.context.symbols.get(getattr(expression, "name", ""))
        names = names_in(symbol.formula if symbol and symbol.formula else expression)
        wanted = self.context.symbols[names[0]].name if names else "value"
        message = f"the {wanted} of {', '.join(products)} cannot be told, so the draft has a gap"
        self.warnings.append(
            Diagnostic(
                Code.GAP,
                message,
                self.context.event.place(),
                f"give {wanted} in the event or in the inventory",
            )
        )

    def fill(
        self, text: str, rows: Sequence[int] | None = None, own: Mapping[str, Shown] | None = None
    ) -> str:
        return fill(text, lambda name: self.shown(Name(name), rows), {**self.document_values, **(own or {})})

    def authored(
        self, node: d.Declaration, rows: Sequence[int] | None = None, own: Mapping[str, Shown] | None = None
    ) -> str:
        wording = self.wording(node)
        return self.fill(wording.text, rows, own) if wording else self.language.say("gap")

    def mark(self, nodes: Sequence[d.Declaration], types: Collection[str], name: str = "") -> str:
        """The mark for a statement that rests on an unconfirmed rule, or ''."""
        doubtful: set[str] = set()
        for node in nodes:
            if found := {each for each in types if self.rules.certainty(node, each) == "unconfirmed"}:
                self.unconfirmed.append(unconfirmed(node, name))
                doubtful |= found
        if not doubtful or doubtful == set(types):
            return self.language.say("unconfirmed") if doubtful else ""
        what = self.language.listed([noun.label for noun in self.type_nouns(doubtful)])
        return self.language.say("unconfirmed for", what=what)


def marked(text: str, mark: str) -> str:
    if not mark:
        return text
    return f"{text[:-1]} {mark}:" if text.endswith(":") else f"{text} {mark}"
