"""Whoever follows the English draft to the letter must arrive at the engine's figures."""

import random
import re
from datetime import date
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import given, note, seed, settings
from hypothesis import strategies as st

import ecrules
from tests.drafts.reader import Circular

RULEBOOK = """
language 2
languages en

contract option
  en "option", plural "options"

column product : text
  en "product"
column type : contract
  en "contract type"
column underlying_isin : isin
  en "ISIN of the underlying"
column strike : number
  en "strike price", plural "strike prices"
column size : number
  en "contract size"
column expiry : date
  en "expiry"
column flexible : flag
  en "flexible series", plural "flexible series"
column cash : flag
  en "cash settlement"
column side : choice
  en "option type"
  choice C
    en "call", plural "calls"
  choice P
    en "put", plural "puts"
  choice S
    en "straddle", plural "straddles"

factor R as r_factor
  en "R-factor"
  round half up to 4 places

event split
  en "Split"
  term old_count : number
    en "former share count"
  term new_count : number
    en "future share count"
  term fee : number
    en "fee"
  term rebate : number, default 0
    en "rebate"
  factor R = old_count / new_count
    certainty stated

document circular
  claims nothing
  en "Circular"
  show factor
  show clauses
"""

EVENT = """
kind = "split"
company = "Example AG"
isin = "DE0007164600"
currency = "EUR"
ex_date = 2030-01-02
"""
HALVING = {"old_count": "1", "new_count": "2", "fee": "2.5"}
TERMS = [HALVING, {"old_count": "2", "new_count": "3", "fee": "0.5", "rebate": "0.25"}]


class Series(NamedTuple):
    strike: str
    size: str
    expiry: str
    flexible: str
    cash: str
    side: str

    def in_english(self):
        return {
            "strike price": Fraction(self.strike),
            "contract size": Fraction(self.size),
            "expiry": date.fromisoformat(self.expiry),
            "flexible series": self.flexible == "yes",
            "cash settlement": self.cash == "yes",
            "calls": self.side == "C",
            "puts": self.side == "P",
            "straddles": self.side == "S",
        }


# Series lie on the limits of the conditions and on both sides, and make ties for 0 to 3 places.
LIMITS = ["2.5", "5", "10"]
DAYS = ["2030-06-21", "2030-09-20", "2030-12-20"]
STRIKES = [*LIMITS, "0.125", "4.45", "7.35", "10.01", "12.3125"]
ALL_SERIES = [
    Series(*each) for each in product(STRIKES, [*LIMITS, "100.5"], DAYS, ["no", "yes"], ["no", "yes"], "CPS")
]


def run(rules, series, terms=HALVING):
    """The draft, and the new strike prices."""
    Path("rules").mkdir(exist_ok=True)
    Path("rules/all.ecr").write_text(RULEBOOK + rules, "utf-8")
    Path("event.toml").write_text(EVENT, "utf-8")
    lines = [("product", "type", "underlying_isin", *Series._fields)]
    lines += [(f"P{number}", "option", "DE0007164600", *each) for number, each in enumerate(series)]
    Path("series.csv").write_text("".join(",".join(line) + "\n" for line in lines), "utf-8")
    job = {"event": "event.toml", "inventory": "series.csv", "rules": ecrules.load_rules("rules")}

    text = ecrules.draft(**job, terms=terms, decimal=".", language="en").text
    rows = ecrules.adjust(**job, terms=terms, decimal=".").rows()
    return text, [Fraction(row["new_strike"]) for row in rows]


def read_back(text, figures, series):
    circular = Circular(text)
    for each, figure in zip(series, figures, strict=True):
        assert circular.new_strikes(each.in_english()) == {figure}, f"other figures for {each} in:\n{text}"


def clause(name, *lines):
    return "\n  ".join([f"clause {name}", *filter(None, lines), "certainty stated\n"])


class Generator:
    """Writes rules that always load and never divide by zero."""

    def __init__(self, chance):
        self.chance, self.lets = chance, []

    def pick(self, *options):
        """One of the options. A function among them is called only if it is picked."""
        option = self.chance.choice(options)
        return option() if callable(option) else option

    def number(self):
        return self.pick("0.5", "1", "1.25", "2", "3", "1000")

    def rounding(self):
        return f"{self.pick('half up', 'half even', 'up', 'down')} to {self.pick(0, 1, 2, 3)} places"

    def test(self):
        pick = self.pick
        quantity, limit = pick("strike", "size"), pick(*LIMITS)
        relation = pick("<", "<=", ">", ">=", "=", "!=")
        amount = pick("strike", "strike * R", "strike - 5", "(strike if cash else size)")
        return pick(
            pick("flexible", 'side = "C"', 'side = "P"', 'side is one of ("P", "S")'),
            pick("cash", "cash", "not cash", "not flexible", "flexible = no", 'side != "C"'),
            f"{quantity} {relation} {limit}",
            f"expiry {relation} {pick(*DAYS)}",
            pick(
                f"{limit} {relation} {quantity}",
                f"{amount} {relation} {pick('size', 'fee')}",
                f"{quantity} is one of (2.5, 10)",
                f"(fee > 1 {pick('and', 'or')} flexible)",
            ),
        )

    def condition(self, depth):
        if not depth or self.pick(True, False):
            return self.test()
        left, right = self.condition(depth - 1), self.condition(depth - 1)
        return f"{self.pick('', '', 'not ')}({left} {self.pick('and', 'or')} {right})"

    def positive(self):
        return self.pick("R", "size", "fee", "strike", self.number)

    def divisor(self):
        pick = self.pick
        return pick(self.positive, f"{pick('', '-')}({self.positive()} {pick(*'+*/')} {self.positive()})")

    def atom(self):
        return self.pick("strike", "rebate", self.positive, self.positive, *self.lets)

    def rounded(self, formula):
        plain = f"({formula} rounded {self.rounding()})"
        return self.pick(plain, plain, plain, f"(({formula} / 0.5 rounded half up to 0 places) * 0.5)")

    def formula(self, depth):
        def part():
            return self.formula(depth - 1)

        if not depth:
            return self.atom()
        return self.pick(
            self.atom,
            lambda: f"({part()} {self.pick(*'+-')} {part()})",
            lambda: f"({part()} {self.pick(*'-*')} {part()})",
            lambda: f"({part()} * {part()})",
            lambda: f"({part()} / {self.divisor()})",
            lambda: f"(-{part()})",
            lambda: self.rounded(part()),
            lambda: f"({part()} if {self.condition(1)} else {part()})",
        )

    def whole_formula(self):
        pick, (a, b, c) = self.pick, (self.formula(1) for _ in range(3))
        left = pick("strike", self.atom)
        return pick(
            f"{left} {pick(*'*+-')} {self.atom()}",
            pick(f"strike * {self.atom()}", f"{left} / {self.positive()}"),
            self.formula(2),
            self.formula(3),
            pick(
                f"{a} if strike {pick('<', '<=')} 5 else {b} if strike {pick('<', '<=')} 10 else {c}",
                f"{a} if {self.condition(1)} else {b} if {self.test()} else {c}",
                self.rounded(a),
            ),
        )

    def definitions(self):
        text = ""
        for name in ("margin", "buffer"):
            text += f'let {name} = {self.formula(self.pick(1, 2))}\n  en "{name}"\n  certainty stated\n'
            self.lets.append(name)
        return text

    def kinds(self):
        """What each exception overrides."""
        kinds = []
        for _ in range(self.pick(0, 1, 2, 2, 3, 3)):
            # After a 'keep', a formula would be left without a rounding.
            kinds.append(self.pick("both", "keep", "rounding", "both" if "keep" in kinds else "formula"))
        return kinds

    def body(self, kind):
        setting, rounding = f"set strike = {self.whole_formula()}", f"round {self.rounding()}"
        bodies = {"both": [setting, rounding], "formula": [setting], "rounding": [rounding]}
        return bodies.get(kind, ["keep strike"])

    def rules(self):
        text, scope = self.definitions(), self.pick("", "", "", "", f"when {self.test()}")
        kinds, names = self.kinds(), ["base", "first", "second", "third"]
        text += clause("base", scope, *self.body("both"))
        for number, kind in enumerate(kinds, 1):
            # Each is an exception to the one before it, so that those that meet form a chain.
            start, condition = self.pick(0, *range(number)), self.condition(2)
            parents = ", ".join(names[start:number])
            text += clause(names[number], f"exception to {parents}", f"when {condition}", *self.body(kind))
        return text


SHAPES = [
    "will be multiplied by",
    "will be divided by",
    "will be (increased|reduced) by",
    "price equals the",
    "will remain unchanged",
    "prices will instead be rounded",
    "but only rounded",
    "price will be calculated as follows",
    "in all other cases  ",
    "up to and including",
    ", else ",
    r"\(rounded ",
    "first rounded .* and then",
    "to a multiple of",
    "rounded half up",
    "rounded half to even",
    "rounded up",
    "rounded down",
    "The (margin|buffer) equals",
    "(margin|buffer) = ",
    r"The fee is \d",
    "This applies because",
    "• For .* with an expiry",
    "• For .* other than",
    "• Except for",
    ", or if ",
    ", and if in addition ",
    "In all other cases, ",
    "precedence over the rule for",
    "precedence over the rules above",
]


def test_a_reader_of_the_draft_gets_the_figures_of_the_engine():
    read = []

    # Fresh chance for each example: hypothesis would else spend most of so few on variants of one rulebook.
    @seed(1)
    @settings(max_examples=120)
    @given(st.randoms(use_true_random=True))
    def check(chance):
        rules, terms = Generator(chance).rules(), chance.choice(TERMS)
        series = chance.sample(ALL_SERIES, chance.choice([40, 40, 40, 6]))
        note(f"{rules}\n{terms}")
        text, figures = run(rules, series, terms)
        read_back(text, figures, series)
        read.append(text)

    check()
    assert [shape for shape in SHAPES if not any(re.search(shape, text) for text in read)] == []


BASE = clause("base", "set strike = strike * R", "round half up to 2 places")


def exception(name, parents, condition, *lines):
    return clause(name, f"exception to {parents}", f"when {condition}", *lines)


@pytest.mark.parametrize(
    ("phrase", "words"),
    [
        ("multiplied", '"is divided by {{ a }}", plural "will be divided by {{ a }}"'),
        ("half_up", '"rounded half to even to {{ places }}"'),
        ("value_greater", '"{{ a | indefinite }} of at least {{ b }}"'),
        ("overrides", '"This takes precedence over the rule for series other than {{ what | bare }}."'),
    ],
)
def test_a_false_phrase_is_noticed(phrase, words):
    rules = (
        BASE
        + exception("first", "base", "flexible", "keep strike")
        + exception("second", "base, first", "size > 5", "set strike = strike + 1", "round up to 1 places")
    )
    series = random.Random(1).sample(ALL_SERIES, 60)
    read_back(*run(rules, series), series)
    text, figures = run(f"{rules}phrase {phrase}\n  en {words}\n", series)
    with pytest.raises(AssertionError, match=r"other figures|no such rule"):
        read_back(text, figures, series)


def fault(name, rules):
    return pytest.param(rules, id=name)


FAULTS = [
    fault(
        "the inner rounding of a number is left out",
        clause("base", "set strike = (1.25 rounded up to 1 places)", "round half up to 2 places"),
    ),
    fault(
        "'the rules above' include one that wins",
        BASE
        + exception("first", "base", "flexible", "set strike = strike + 1")
        + exception("second", "first", "size > 5", "set strike = strike + 2")
        + exception("third", "base, first, second", "cash", "keep strike"),
    ),
    fault(
        "'the rules above' include a combination that wins",
        BASE
        + exception("first", "base", "size > 5", "set strike = strike + 1")
        + exception("second", "base, first", "flexible", "set strike = strike + 2")
        + exception("third", "base, first, second", "cash", "round down to 0 places"),
    ),
    fault(
        "two rules take precedence over each other",
        clause("base", "when flexible", "set strike = strike * R", "round half up to 2 places")
        + exception("first", "base", "strike > 5", "set strike = strike + 1", "round up to 0 places")
        + exception("second", "base, first", "size > 5", "round up to 0 places"),
    ),
    fault(
        "two rules have one condition and no order",
        BASE
        + exception("first", "base", "cash", "keep strike")
        + exception(
            "second", "base, first", "size > 5 and flexible", "set strike = 1", "round up to 1 places"
        )
        + exception("third", "second", "flexible", "set strike = 2"),
    ),
    fault(
        "a rounding replaces one of two, or both",
        clause("base", "set strike = (strike * R rounded up to 1 places)", "round half up to 0 places")
        + exception("first", "base", "flexible", "round down to 2 places"),
    ),
    fault(
        "a qualifier belongs to the last class, or to all",
        BASE + exception("first", "base", '(flexible or side = "C") and strike > 5', "keep strike"),
    ),
]


@pytest.mark.parametrize("rules", FAULTS)
def test_a_shape_that_has_misled(rules):
    series = random.Random(1).sample(ALL_SERIES, 60)
    # The order of the series decides the order of some rules.
    for ordered in (sorted(series), sorted(series, reverse=True)):
        read_back(*run(rules, ordered), ordered)
