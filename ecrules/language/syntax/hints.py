"""Turns a syntax fault into a message that names the fix."""

import re
from collections.abc import Callable

from ecrules.diagnostics import Code, Diagnostic, nearest, quoted
from ecrules.diagnostics.messages import Message, any_of, say
from ecrules.language.syntax.tokens import Word

_DESCRIBED = {
    "NAME": say("a name"),
    "NUMBER": say("a number"),
    "DATE": say("a date (year-month-day)"),
    "STRING": say("a text in quotes"),
    "TABLE_ROW": say("a table row"),
    "$END": say("the end of the line"),
}
_CURRENCIES = ("EUR", "CHF", "USD", "GBP", "GBX")
_NO_CURRENCY = say("write an amount with its code in front, as EUR 0.05")
_HOW_TO_COMMENT = say("start a comment with #")
_HOW_TO_DIVIDE = say("write / to divide")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"})

_GERMAN = {
    **{"wenn": "when", "falls": "when", "für": "for", "fuer": "for", "ab": "from", "bis": "until"},
    **{"vor": "before", "und": "and", "oder": "or", "nicht": "not", "sonst": "else", "auf": "to"},
    **{"runde": "round", "runden": "round", "rundung": "round", "kaufmännisch": "half up"},
    **{"stellen": "places", "dezimalstellen": "places", "nachkommastellen": "places"},
    **{"klausel": "clause", "regel": "clause", "ausnahme": "exception", "quelle": "source"},
    **{"setze": "set", "erwarte": "expect", "gegeben": "given", "mit": "with", "mal": "*", "durch": "/"},
    **{"if": "when", "rule": "clause", "decimals": "places", "digits": "places", "since": "from", "x": "*"},
    **{
        "börsentage": "trading days",
        "handelstage": "trading days",
        "business": "trading days",
        "tage": "days",
        "wochen": "weeks",
        "monate": "months",
        "jahre": "years",
        "ersetzt": "replaces",
    },
}


def _iso_day(match: re.Match[str]) -> Message:
    day, month, year = match.groups()
    if len(year) == 2:
        year = "20" + year
    return say("write the date as {day}", day="-".join([year, month.zfill(2), day.zfill(2)]))


def _plain_number(match: re.Match[str]) -> Message:
    number = match[0].replace(".", "").replace(",", ".")
    return say("write {number}, with a decimal point and nothing else", number=number)


def _without_umlauts(match: re.Match[str]) -> Message:
    return say("a name has only a-z, digits and _: write {name}", name=match[0].translate(_UMLAUTS))


# Each pattern is tried on the text from the faulty word on.
_SLIPS: list[tuple[str, Message | Callable[[re.Match[str]], Message]]] = [
    (r"[„“”‚‘’«»'´`]", say('write straight double quotes: "like this"')),
    (r'"(?![^"]*")', say('close the text with a straight " on the same line')),
    (r"(\d{1,2})[./](\d{1,2})[./](\d{4}|\d{2})\b", _iso_day),
    (r"\d{1,3}(?:\.\d{3})+,\d+|\d+,\d+|\d{1,3}(?:\.\d{3}){2,}", _plain_number),
    (r"\.\d+", lambda match: say("write 0{decimals}", decimals=match[0])),
    (r"[×·∙⋅]", say("write * to multiply")),
    (r"[÷]", _HOW_TO_DIVIDE),
    (r"[−–—]", say("write a plain - to subtract")),
    (r"≠", say("write != for 'not equal'")),
    (r"≤", say("write <= for 'at most'")),
    (r"≥", say("write >= for 'at least'")),
    (r"%", say("a percentage is a number with its sign, such as 5%")),
    (rf"[€$£]|(?:{'|'.join(_CURRENCIES)})\b", _NO_CURRENCY),
    (r";", say("leave out the semicolon; a list is separated by commas")),
    (r"//|/\*", _HOW_TO_COMMENT),
    (r"&", say("write 'and'")),
    (r"\|\|", say("write 'or'")),
    (r"[\[\]{}]", say("use round brackets: ( )")),
    (r"\^", say("there are no powers: multiply with *")),
    (r"\w*[äöüÄÖÜß]\w*", _without_umlauts),
]

_NAMING = ("clause", "event", "exemption", "action", "term", "check", "section")
_DOUBLED_SIGNS = {"==": "=", "<>": "!=", "=>": ">=", "=<": "<=", ":=": "=", "**": "*"}


def _keyword_hint(word: str, expected: list[str]) -> Message | None:
    english = _GERMAN.get(word.lower())
    if english and english.split()[0] in expected:
        return say("write '{keyword}'", keyword=english)
    if word.isalpha() and (match := nearest(word, filter(str.islower, expected))):
        return say("did you mean '{name}'?", name=match)
    return None


def _step_hint(read: list[Word]) -> Message | None:
    """For a rounding that stops after 'to 0.05'."""
    if read[-2:-1] == ["to"] and read[-1].type == "NUMBER" and "." in read[-1]:
        return say("write 'to a multiple of {step}'", step=read[-1])
    return None


def _sign_hint(word: Word, previous: str) -> Message | None:
    """For signs and notations that are used elsewhere, such as in a spreadsheet."""
    doubled = previous + word
    if previous and doubled in _DOUBLED_SIGNS:
        return say("write {right} instead of {wrong}", right=_DOUBLED_SIGNS[doubled], wrong=doubled)
    if previous == "/" and word in ("/", "*"):
        return _HOW_TO_COMMENT
    rest = word.place.text[word.place.column - 1 :]
    for pattern, hint in _SLIPS:
        if match := re.match(pattern, rest):
            return hint if isinstance(hint, Message) else hint(match)
    return None


def _rounding_hint(words: list[Word], position: int, previous: str, expected: list[str]) -> Message | None:
    word = words[position]
    is_number = word.type == "NUMBER"
    if ("half" in expected and word in ("to", "(")) or (previous == "round" and is_number):
        return say("say how to round (half up, half even, up or down): round half up to 4 places")
    if previous == "to" and "multiple" not in expected and is_number and "." in word:
        return _step_hint(words[: position + 1])
    return _step_hint(words[:position])


def _long_name_hint(words: list[Word], position: int) -> Message | None:
    """For 'clause new fee' and 'clause new-fee'."""
    word = words[position]
    if position != 2 or words[0] not in _NAMING or not (word == "-" or word.type == "NAME"):
        return None
    if word == "-" and len(words) > 3:
        word = words[3]
    return say("a name is one word: write {first}_{second}", first=words[1], second=word)


def _slip_hint(words: list[Word], position: int, expected: list[str]) -> Message | None:
    """The first guess that fits; the surer ones come first."""
    word = words[position]
    previous = str(words[position - 1]) if position else ""
    if previous in _CURRENCIES:
        return _NO_CURRENCY
    if word.lower() in _GERMAN and (hint := _keyword_hint(word, expected)):
        return hint
    if hint := _sign_hint(word, previous):
        return hint
    if word == ":":
        stands_between_numbers = "/" in expected and word is not words[-1]
        return _HOW_TO_DIVIDE if stands_between_numbers else say("leave out the colon")
    if position == 0 and words[1:2] == ["="]:
        return say("begin the line with 'set': set {name} = ...", name=word)
    if hint := _rounding_hint(words, position, previous, expected):
        return hint
    if word == ")":
        return say("this bracket closes nothing: remove it, or add a (")
    return _long_name_hint(words, position) or _keyword_hint(word, expected)


def _expectation(expected: list[str], position: int) -> Message:
    if position == 0:
        return say(
            "a line begins with a keyword such as clause, for, when, set or round; a comment begins with #"
        )
    if "*" in expected:
        return say("expected an operator (+ - * /) or the end of the formula")
    if "(" in expected and "NUMBER" in expected:
        return say("expected a name, a number or (")
    choices = [_DESCRIBED.get(word) or quoted(word) for word in expected]
    return say("expected {choices}", choices=any_of(choices, most=10))


def _early_end_hint(words: list[Word], expected: list[str]) -> Message:
    texts = [str(word) for word in words]
    if hint := _step_hint(words):
        return hint
    if texts[0] == "require" and "else" not in texts and "else" in expected:
        return say('say why: require ... else "the reason"')
    if texts.count("(") > texts.count(")"):
        return say("add the missing )")
    return _expectation(expected, len(words))


def syntax_fault(words: list[Word], position: int, expected: list[str]) -> Diagnostic:
    """`position` is the index of the word that the grammar refused, or the length at the line's end."""
    if position == len(words):
        last = words[-1].place
        end = last._replace(column=last.column + last.length, length=1)
        hint = _early_end_hint(words, expected)
        return Diagnostic(Code.LINE_ENDS_EARLY, say("the line ends too early"), end, hint)
    word = words[position]
    hint = _slip_hint(words, position, expected) or _expectation(expected, position)
    return Diagnostic(
        Code.UNREADABLE_WORD, say("cannot read {word} here", word=quoted(word)), word.place, hint
    )
