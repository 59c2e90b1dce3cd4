"""The English that `reader.py` knows. What it reads is a tree of tuples, each with its operation first."""

import operator
import re
from datetime import date
from fractions import Fraction
from functools import cache

OLD = ("name", "strike price")
ALWAYS = ("always",)
COUNTS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight"]
MONTHS = "january|february|march|april|may|june|july|august|september|october|november|december"
SMALL_WORDS = (
    "a|about|above|after|an|and|are|at|before|below|by|divided|else|for|from|if|in|instead|is|less|multiplied|new|"
    "neither|nor|not|of|old|on|or|other|plus|rounded|than|the|to|will|with"
)
WORD = rf"(?!(?:{SMALL_WORDS})\b)[a-z][a-z-]*"


class Unreadable(AssertionError):
    pass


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
