"""Works out new strike prices from the text of an English draft, and from nothing else.

It shares no code with ecrules. It knows English, school arithmetic and these conventions:

- A name without 'new' is the value before the adjustment.
- 'Up' is away from zero and 'down' towards it, as in a spreadsheet.
- Of two rules for one series, the one wins that says so, or else the one that asks strictly more of a series.
- A rule that gives only a rounding changes the rounding of the rule that would apply without it.

Where words can be taken in several ways it follows each, so it finds a set of figures for a series.
"""

import math
import operator
import re
from datetime import date
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

OLD = ("name", "strike price")
ALWAYS = ("always",)
COUNTS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight"]
MONTHS = "january|february|march|april|may|june|july|august|september|october|november|december"
SMALL_WORDS = (
    "a|about|above|after|an|and|are|at|before|below|by|divided|else|for|from|if|in|instead|is|less|multiplied|new|"
    "neither|nor|not|of|old|on|or|other|plus|rounded|than|the|to|will|with"
)
WORD = rf"(?!(?:{SMALL_WORDS})\b)[a-z][a-z-]*"
# A rough value is of no use for exact figures, and a name without 'new' is taken for the old value anyway.
ASIDES = r"the [a-z -]+ is about \S+|this refers to the values before the adjustment"


class Unreadable(AssertionError):
    pass


# The grammar. What it reads is a tree of tuples, each with its operation first.


def node(*head):
    return lambda *parts: (*head, *parts)


def same(part):
    return part


def opposite(part):
    return part[1] if part[0] == "not" else ("not", part)


def compared(relation, left, right):
    """With three of the six relations, so that two wordings of one test look alike."""
    opposites = {">=": "<", "<=": ">", "!=": "="}
    return ("not", (opposites[relation], left, right)) if relation in opposites else (relation, left, right)


def joined(operation, parts):
    return parts[0] if len(parts) == 1 else (operation, parts[0], joined(operation, parts[1:]))


def listing(name, item, word):
    """'A', 'A and B', 'A, B and C', as a tuple."""
    several = f"{name}_of_several"
    return {
        name: {f"<{item}>": node(), f"<{several}>": same},
        several: {
            f"<{item}> {word} <{item}>": node(),
            f"<{item}>, <{several}>": lambda first, others: (first, *others),
        },
    }


def meaning(table):
    return {words: lambda value=value: value for words, value in table.items()}


def features(parts):
    """In 'a size above 1 and below 5', the second bound belongs to the size too."""
    tests, name = [], None
    for part in parts:
        if part[0] == "bound":
            name = part[1] or name
            if not name:
                return None
            part = compared(part[2], name, part[3])
        tests.append(part)
    return joined("and", tests)


def read_number(text):
    return "value", Fraction(text.replace(",", "").replace("−", "-"))


def places(count):
    return "value", Fraction(1, 10**count)


def read_date(day, month, year):
    return "value", date(int(year), MONTHS.split("|").index(month) + 1, int(day))


TOKENS = {
    "number": (r"(−?\d+(?:,\d{3})*(?:\.\d+)?)", read_number),
    "date": (rf"(\d\d?) ({MONTHS}) (\d{{4}})", read_date),
    "name": (rf"({WORD}(?: {WORD})*)", node("name")),
    "count": (f"({'|'.join(COUNTS)})", COUNTS.index),
    # Plurals name classes of series, and nothing else does.
    "class": (rf"(?!series$)((?:{WORD} )*{WORD}s)", node("name")),
    "feature_name": (rf"((?:{WORD} )*{WORD}(?<!s))", node("name")),
}
DATE_RELATIONS = {"before": "<", "on or before": "<=", "after": ">", "on or after": ">="}

GRAMMAR = {
    # Formulas
    "formula": {
        "<sum>": same,
        "<sum> if <condition>, else <formula>": lambda then, test, other: ("if", test, then, other),
    },
    "sum": {"<product>": same, "<sum> + <product>": node("+"), "<sum> − <product>": node("-")},
    "product": {"<signed>": same, "<product> × <signed>": node("*"), "<product> / <signed>": node("/")},
    "signed": {"<atom>": same, "− <atom>": node("negative")},
    "atom": {
        "<number>": same,
        "<name>": same,
        "old <name>": same,
        "(<formula>)": same,
        "(<atom> (<rounding>))": node("round"),
    },
    "noun": {"the <name>": same, "<number>": same, "<date>": same},
    # Roundings
    "rounding": {"rounded <mode> to <step>": node()},
    "mode": meaning({mode: mode for mode in ("half up", "half to even", "up", "down")}),
    "step": {
        "a whole number": lambda: places(0),
        "<count> decimal place": places,
        "<count> decimal places": places,
        "a multiple of <noun>": same,
    },
    "roundings": {"<rounding>": node(), "first <rounding> and then <rounding>": node()},
    # Conditions
    "condition": {
        "<group>": same,
        "<alternatives>": same,
        "<requirements>": same,
    },
    "alternatives": {"<group>, or if <group>": node("or"), "<group>, or if <alternatives>": node("or")},
    "requirements": {
        "<group>, and if in addition <group>": node("and"),
        "<group>, and if in addition <requirements>": node("and"),
    },
    "group": {"<all>": lambda parts: joined("and", parts), "<any>": lambda parts: joined("or", parts)},
    **listing("all", "statement", "and"),
    **listing("any", "statement", "or"),
    "statement": {
        "the series are <either_class>": lambda names: joined("or", names),
        "the series are not <either_class>": lambda names: opposite(joined("or", names)),
        "the option type is “<name>”": lambda name: ("name", f"{name[1]}s"),
        "the <name> applies": same,
        "the <name> does not apply": opposite,
        "<side> <relation> <side>": lambda left, relation, right: compared(relation, left, right),
        "<side> is <either_number>": lambda left, values: joined(
            "or", [("=", left, each) for each in values]
        ),
        "<side> is neither <numbers>": lambda left, values: joined(
            "and", [compared("!=", left, each) for each in values]
        ),
        "(<group>)": same,
    },
    "side": {"<noun>": same, "<formula>": same},
    "relation": meaning(
        {"is": "=", "is not": "!=", "is less than": "<", "is at most": "<=", "is greater than": ">"}
        | {"is at least": ">="}
        | {f"is {words}": relation for words, relation in DATE_RELATIONS.items()}
    ),
    **listing("either_class", "class", "or"),
    **listing("either_number", "number", "or"),
    **listing("numbers", "number", "nor"),
    # Descriptions of series. 'Calls and puts with X' may or may not ask X of the calls.
    "series": {
        "<qualified>": same,
        "<classes> and <qualified>": lambda names, last: joined("or", [*names, last]),
        "<class>, <series>": node("or"),
        "series for which <condition>": same,
    },
    "qualified": {
        "<featured>": same,
        "<featured> other than <classes>": lambda kept, names: ("and", kept, opposite(joined("or", names))),
    },
    "featured": {
        "<head>": same,
        "<feature_name>": same,
        "<head> with <features>": lambda head, parts: features(parts) and ("and", head, features(parts)),
    },
    "head": {"series": lambda: ALWAYS, "<classes>": lambda names: joined("or", names)},
    **listing("classes", "class", "and"),
    **listing("features", "feature", "and"),
    "feature": {
        "<feature_name>": same,
        "a <name> <bound> <noun>": node("bound"),
        "an <name> <bound> <noun>": node("bound"),
        "<bound> <noun>": node("bound", None),
    },
    "bound": meaning(
        {"of": "=", "on": "=", "below": "<", "of at most": "<=", "above": ">", "of at least": ">="}
        | DATE_RELATIONS
    ),
    **listing("several_series", "series", "and"),
    # Rows of a table
    "case": {
        "if <condition>": same,
        "else, if <condition>": same,
        "in all other cases": lambda: ALWAYS,
    },
    "band": {
        "<edge> <number>": lambda *edge: (edge,),
        "<band> and <band>": operator.add,
        "<band> <band>": operator.add,
    },
    "edge": meaning({"below": "<", "to below": "<", "up to and including": "<=", "from": ">=", "above": ">"}),
    # Sentences: the condition, then the name, the formula and the roundings
    "sentence": {
        "<assertion>": lambda said: (ALWAYS, *said),
        "<opening>, <assertion>": lambda condition, said: (condition, *said),
    },
    "opening": {
        "if <condition>": same,
        "for <series>": same,
        "except for <series>": opposite,
        "in all other cases": lambda: ("elsewhere",),
    },
    "assertion": {
        "<subject> <calculation>": lambda name, formula: (name, formula, ()),
        "<subject> <calculation> and <roundings>": node(),
        "<subject> <calculation> and will be <roundings>": node(),
        "<subject> will instead be <roundings>": lambda name, roundings: (name, None, roundings),
        "<subject> will not be recalculated, but only <roundings>": lambda name, said: (name, OLD, said),
    },
    "subject": {"the <name>": same, "the new <name>": same},
    "calculation": {
        "will be multiplied by <noun>": node("*", OLD),
        "will be divided by <noun>": node("/", OLD),
        "will be increased by <noun>": node("+", OLD),
        "will be reduced by <noun>": node("-", OLD),
        "will remain unchanged": lambda: OLD,
        "is <number>": same,
        "equals <noun>": same,
        "equals <noun> plus <noun>": node("+"),
        "equals <noun> less <noun>": node("-"),
        "equals <noun> multiplied by <noun>": node("*"),
        "equals <noun> divided by <noun>": node("/"),
        "will be calculated as follows": lambda: ("displayed",),
        "will be taken from the following table": lambda: ("displayed",),
    },
}


@cache
def pieces(pattern):
    """Words and categories in turn."""
    return tuple(re.split(r"<(\w+)>", pattern))


def matches(parts, text):
    """Each way to fill the categories of a pattern so that it gives the text."""
    words, *rest = parts
    if not rest:
        return [()] if text == words else []
    if not (text.startswith(words) and text.endswith(rest[-1])):
        return []
    text, category, following = text[len(words) :], rest[0], rest[1]
    if len(rest) == 2:
        return [(each,) for each in readings(category, text.removesuffix(following))]
    return [
        (first, *others)
        for end in range(1, len(text))
        if text.startswith(following, end) and (firsts := readings(category, text[:end]))
        for others in matches(rest[1:], text[end:])
        for first in firsts
    ]


@cache
def readings(category, text):
    if text.count("(") != text.count(")"):
        return ()
    if category in TOKENS:
        pattern, build = TOKENS[category]
        return (build(*found.groups()),) if (found := re.fullmatch(pattern, text)) else ()
    trees = (
        build(*parts)
        for pattern, build in GRAMMAR[category].items()
        for parts in matches(pieces(pattern), text)
    )
    return tuple(dict.fromkeys(tree for tree in trees if tree is not None))


def understood(category, text):
    if not (found := readings(category, text)):
        raise Unreadable(f"this is no {category}: {text}")
    return found


def one_of(trees):
    """Several readings as one tree."""
    return joined("readings", list(dict.fromkeys(trees)))


# Arithmetic

OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negative": operator.neg,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "always": lambda: True,
}


def rounded(value, mode, step):
    whole = {
        "half up": lambda size: math.floor(size + Fraction(1, 2)),
        "half to even": round,
        "up": math.ceil,
        "down": math.floor,
    }[mode](abs(value) / step)
    return (-whole if value < 0 else whole) * step


def with_roundings(formula, roundings):
    for rounding in roundings:
        formula = ("round", formula, rounding)
    return formula


def values(tree, known):
    """All that a tree can come to. `known` has a tree for each name."""
    operation, *parts = tree
    if operation == "value":
        return {parts[0]}
    if operation == "name":
        if parts[0] not in known:
            raise Unreadable(f"the draft does not say what the {parts[0]} is")
        return values(known[parts[0]], known)
    if operation == "readings":
        return values(parts[0], known) | values(parts[1], known)
    if operation == "round":
        formula, (mode, step) = parts
        return {rounded(each, mode, size) for each in values(formula, known) for size in values(step, known)}
    if operation == "if":
        return {each for holds in values(parts[0], known) for each in values(parts[1 if holds else 2], known)}
    if operation == "no row":
        raise Unreadable("no row of the table fits")
    return {OPERATIONS[operation](*each) for each in product(*(values(part, known) for part in parts))}


def ways(condition, negated=False):
    """The sets of single tests of which a series must pass one in full."""
    operation, *parts = condition
    if operation == "not":
        return ways(parts[0], not negated)
    if operation == "readings":
        return ways(parts[0], negated)
    if operation not in ("and", "or"):
        return {frozenset() if condition == ALWAYS else frozenset([(condition, negated)])}
    first, second = (ways(each, negated) for each in parts)
    return {a | b for a in first for b in second} if (operation == "and") != negated else first | second


@cache
def implies(narrow, wide):
    return all(any(other <= way for other in ways(wide)) for way in ways(narrow))


# The document


class Rule(NamedTuple):
    position: int
    condition: tuple
    formula: tuple | None
    roundings: tuple
    precedence: str = ""  # over what, in the draft's words


def cells(line):
    return re.split(r"\s{2,}", line.strip())


def table(lines):
    (heading, _), _, *rows = map(cells, lines)
    formula = ("no row",)
    for label, value in reversed(rows):
        if heading == "case":
            condition = one_of(understood("case", label))
        else:
            quantity = one_of(understood("formula", heading))
            (edges,) = understood("band", label)
            condition = joined("and", [compared(relation, quantity, bound) for relation, bound in edges])
        formula = ("if", condition, one_of(understood("formula", value)), formula)
    return formula


def passages(text):
    """Each sentence, with the formula or the table that it announces. A row of values counts as one."""
    found = []
    for block in text.lower().partition("==\n\n")[2].strip().split("\n\n"):
        lines = block.splitlines()
        if len(lines) > 1 and lines[1].startswith("---"):
            found[-1][1] = table(lines)
            continue
        for line in lines:
            if line.startswith("      "):
                found[-1][1] = one_of(understood("formula", line.partition(" = ")[2]))
            elif len(cells(line)) == 2:
                found.append(["the {} is {}".format(*cells(line)), None])
            else:
                found += [[each.rstrip(".:"), None] for each in re.split(r"(?<=\.) ", line.strip("• "))]
    return found


class Circular:
    def __init__(self, text):
        self.rules, self.meanings, self.reasons = [], {}, []
        self.adjusts_nothing = False
        for sentence, displayed in passages(text):
            if words := sentence.partition("this takes precedence over ")[2]:
                self.rules[-1] = self.rules[-1]._replace(precedence=words)
            elif words := sentence.partition("this applies because ")[2]:
                self.reasons.append(one_of(understood("condition", words)))
            elif sentence.startswith(("the contracts will not be adjusted", "no adjustment is provided for")):
                self.adjusts_nothing = True
            elif not re.fullmatch(ASIDES, sentence):
                self._note(understood("sentence", sentence), displayed)

    def _note(self, found, displayed):
        ((name, formula, roundings),) = {each[1:] for each in found}
        formula = displayed if formula == ("displayed",) else formula
        if name[1] in ("strike price", "strike prices"):
            condition = one_of(each[0] for each in found)
            self.rules.append(Rule(len(self.rules), condition, formula, roundings))
        else:
            # A name with a definition and a value has two readings, unless they agree.
            self.meanings.setdefault(name[1], []).append(with_roundings(formula, roundings))

    def _is_said_to_win(self, rule, other):
        if rule.precedence in ("", "the rules above"):
            return bool(rule.precedence) and other.position < rule.position
        # A list of descriptions is divided so that each one names a rule.
        named = [
            [[each for each in self.rules if self._describes(series, each)] for series in several]
            for several in understood("several_series", rule.precedence.removeprefix("the rule for "))
        ]
        if not (fitting := [each for each in named if all(each)]):
            raise Unreadable(f"there is no such rule: {rule.precedence}")
        return any(other in rules for each in fitting for rules in each)

    def _describes(self, series, rule):
        return implies(series, rule.condition) and implies(rule.condition, series)

    def _beats(self, rule, other):
        if self._is_said_to_win(rule, other):
            return True
        is_narrower = implies(rule.condition, other.condition) and not implies(
            other.condition, rule.condition
        )
        return is_narrower and not self._is_said_to_win(other, rule)

    def _winners(self, rules):
        """Where rules beat each other in a circle, nothing decides."""
        losers = [rule for rule, other in permutations(rules, 2) if self._beats(other, rule)]
        return [rule for rule in rules if rule not in losers] or rules

    def _calculations(self, rules):
        for rule in self._winners(rules):
            if rule.formula:
                yield with_roundings(rule.formula, rule.roundings)
                continue
            for usual in self._winners([each for each in rules if each.formula]):
                # Of two roundings, it may replace the last or both.
                for kept in (usual.roundings[:-1], ()):
                    yield with_roundings(usual.formula, kept + rule.roundings)

    def new_strikes(self, series):
        """Each new strike price that the text allows. `series` has its values under their English names."""
        known = {name: one_of(trees) for name, trees in self.meanings.items()}
        known |= {name: ("value", value) for name, value in series.items()}
        if self.adjusts_nothing:
            return values(OLD, known)
        if any(values(reason, known) != {True} for reason in self.reasons):
            raise Unreadable("the draft gives a reason that does not hold")
        elsewhere = [rule for rule in self.rules if rule.condition == ("elsewhere",)]
        rules = [rule for rule in self.rules if rule not in elsewhere]
        found = set()
        for answers in product(*(values(rule.condition, known) for rule in rules)):
            applying = [rule for rule, holds in zip(rules, answers, strict=True) if holds] or elsewhere
            if not applying:
                raise Unreadable("the draft says nothing about this series")
            for calculation in self._calculations(applying):
                found |= values(calculation, known)
        return found
