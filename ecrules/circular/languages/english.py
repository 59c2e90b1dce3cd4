"""English: articles and sentence patterns."""

from ecrules.circular.languages.base import Language, Noun, Predicate
from ecrules.language.declarations import Wording


class English(Language):
    code, locale = "en", "en-GB"
    decimal_mark, group_mark = ".", ","
    months = (
        "January", "February", "March", "April", "May", "June",
        "July", "August", "September", "October", "November", "December",
    )  # fmt: skip
    small_numbers = (
        "zero", "one", "two", "three", "four", "five", "six",
        "seven", "eight", "nine", "ten", "eleven", "twelve",
    )  # fmt: skip
    predicates = {  # noqa: RUF012
        "multiplied": Predicate("is", "are", "multiplied by {a.dative}"),
        "divided": Predicate("is", "are", "divided by {a.dative}"),
        "raised": Predicate("is", "are", "increased by {a.dative}"),
        "lowered": Predicate("is", "are", "reduced by {a.dative}"),
        "unchanged": Predicate("remains", "remain", "unchanged"),
        "equals": Predicate("equals", "equal", "{a.dative}"),
        "amounts": Predicate("amounts", "amount", "to {a.label}"),
        "+": Predicate("equals", "equal", "{a.dative} plus {b.dative}"),
        "-": Predicate("equals", "equal", "{a.dative} less {b.dative}"),
        "*": Predicate("equals", "equal", "{a.dative} multiplied by {b.dative}"),
        "/": Predicate("equals", "equal", "{a.dative} divided by {b.dative}"),
        "formula": Predicate("is", "are", "calculated with the following formula"),
        "rounded": Predicate("is", "are", "{rounding}"),
    }
    phrases = {  # noqa: RUF012
        "and": "and",
        "or": "or",
        "respectively": "or",
        "yes": "yes",
        "no": "no",
        "day": "{day} {month}",
        "quoted": "“{text}”",
        "old": "old {label}",
        "new": "new {label}",
        "value of": "the value “{label}”",
        "whole number": "a whole number",
        "place": "{count} decimal place",
        "places": "{count} decimal places",
        "half up": "rounded half up to {places}",
        "half even": "rounded half to even to {places}",
        "up": "rounded up to {places}",
        "down": "rounded down to {places}",
        "for": "for {what},",
        "except for": "except for {what},",
        "if": "if {condition},",
        "defined as": "where:",
        "is a": "the series are {what}",
        "is no": "the series are not {what}",
        "is": "is",
        "are": "are",
        "=": "{a} {be} {b}",
        "!=": "{a} {be} not {b}",
        "<": "{a} {be} less than {b}",
        "<=": "{a} {be} at most {b}",
        ">": "{a} {be} greater than {b}",
        ">=": "{a} {be} at least {b}",
        "date <": "{a} is before {b}",
        "date <=": "{a} is on or before {b}",
        "date >": "{a} is after {b}",
        "date >=": "{a} is on or after {b}",
        "the day": "{day}",
        "given": "{a} {be} known",
        "missing": "{a} {be} not known",
        "there are none": "there are no {noun.bare_nominative}{within}",
        "within": " in {what}",
        "sum": "the sum of {noun.dative}",
        "only": "the common value of {noun.dative}",
        "any": "there is at least one series for which {condition}",
        "not any": "there is no series for which {condition}",
        "per": "{what} per {noun.label}",
        "among": "{what} (where {condition})",
        "choose": "if {condition}, else",
        "otherwise": ", failing that",
        "exempt": "If {condition}, no adjustment is made.",
        "unconfirmed": "[unconfirmed]",
        "unconfirmed for": "[unconfirmed for {what}]",
        "column": "The values in the column “{label}” are provisional. {mark}",
        "unconfirmed note": "Statements marked as unconfirmed are inferred and do not come from Eurex. They "
        "must be checked before this document is sent.",
        "gap": "[to be completed]",
        "draft": "DRAFT – not a Eurex publication",
        "page": "Page",
        "of": "of",
    }

    def noun(self, wording: Wording, plural: bool, is_new: bool) -> Noun:
        many = wording.form("plural")
        is_plural = bool(many) and (plural or many == wording.text)
        text = (many if many and is_plural else wording.text).removeprefix("the ")
        label = text if is_plural and many != wording.text else wording.form("label") or text
        full = f"the new {text}" if is_new else f"the {text}"
        return Noun(label, full, full, full, full, is_plural)

    def indefinite(self, noun: Noun) -> str:
        return f"{'an' if noun.label.startswith(tuple('aeiou')) else 'a'} {noun.label}"

    def clause(self, opening: str, subject: str, verb: str, rest: str) -> str:
        return f"{opening} {subject} {verb} {rest}".lstrip()
