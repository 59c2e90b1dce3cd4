"""Turns a syntax fault into a message that names the fix."""

import re
from collections.abc import Callable

from ecrules.diagnostics import Code, Diagnostic, listed, nearest, quoted
from ecrules.language.syntax.tokens import Word

_DESCRIBED = {
    "NAME": "a name",
    "NUMBER": "a number",
    "DATE": "a date (year-month-day)",
    "STRING": "a text in quotes",
    "TABLE_ROW": "a table row",
    "$END": "the end of the line",
}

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
        "days": "trading days",
    },
}


def _iso_day(match: re.Match[str]) -> str:
    day, month, year = match.groups()
    return f"write the date as {year if len(year) == 4 else '20' + year}-{month:0>2}-{day:0>2}"


def _plain_number(match: re.Match[str]) -> str:
    return f"write {match[0].replace('.', '').replace(',', '.')}, with a decimal point and nothing else"


def _without_umlauts(match: re.Match[str]) -> str:
    plain = match[0].translate(
        {ord(a): b for a, b in zip("äöüÄÖÜß", ["ae", "oe", "ue", "Ae", "Oe", "Ue", "ss"], strict=True)}
    )
    return f"a name has only a-z, digits and _: write {plain}"


# Each pattern is tried on the text from the faulty word on.
_SLIPS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"[„“”‚‘’«»'´`]", 'write straight double quotes: "like this"'),
    (r'"(?![^"]*")', 'close the text with a straight " on the same line'),
    (r"(\d{1,2})[./](\d{1,2})[./](\d{4}|\d{2})\b", _iso_day),
    (r"\d{1,3}(?:\.\d{3})+,\d+|\d+,\d+|\d{1,3}(?:\.\d{3}){2,}", _plain_number),
    (r"\.\d+", lambda match: f"write 0{match[0]}"),
    (r"[×·∙⋅]", "write * to multiply"),
    (r"[÷]", "write / to divide"),
    (r"[−–—]", "write a plain - to subtract"),
    (r"≠", "write != for 'not equal'"),
    (r"≤", "write <= for 'at most'"),
    (r"≥", "write >= for 'at least'"),
    (r"%", "a percentage is a number with its sign, such as 5%"),
    (r"[€$£]|(?:EUR|CHF|USD|GBP|GBX)\b", "leave out the currency: amounts are in the event's currency"),
    (r";", "leave out the semicolon; a list is separated by commas"),
    (r"//|/\*", "start a comment with #"),
    (r"&", "write 'and'"),
    (r"\|\|", "write 'or'"),
    (r"[\[\]{}]", "use round brackets: ( )"),
    (r"\^", "there are no powers: multiply with *"),
    (r"\w*[äöüÄÖÜß]\w*", _without_umlauts),
]

_NAMING = ("clause", "event", "exemption", "action", "term", "check", "section")
_DOUBLED_SIGNS = {"==": "=", "<>": "!=", "=>": ">=", "=<": "<=", ":=": "=", "**": "*"}


def _keyword_hint(word: str, expected: list[str]) -> str | None:
    english = _GERMAN.get(word.lower())
    if english and english.split()[0] in expected:
        return f"write '{english}'"
    if word.isalpha() and (match := nearest(word, filter(str.islower, expected))):
        return f"did you mean '{match}'?"
    return None


def _step_hint(read: list[Word]) -> str | None:
    """For a rounding that stops after 'to 0.05'."""
    is_step = read[-2:-1] == ["to"] and read[-1].type == "NUMBER" and "." in read[-1]
    return f"write 'to a multiple of {read[-1]}'" if is_step else None


def _slip_hint(words: list[Word], position: int, expected: list[str]) -> str | None:
    word, previous = words[position], words[position - 1] if position else None
    rest = word.place.text[word.place.column - 1 :]
    if word.lower() in _GERMAN and (hint := _keyword_hint(word, expected)):
        return hint
    if previous and (sign := _DOUBLED_SIGNS.get(previous + word)):
        return f"write {sign} instead of {previous}{word}"
    if previous == "/" and word in ("/", "*"):
        return "start a comment with #"
    for pattern, hint_ in _SLIPS:
        if match := re.match(pattern, rest):
            return hint_ if isinstance(hint_, str) else hint_(match)
    if word == ":":
        return "write / to divide" if "/" in expected and word is not words[-1] else "leave out the colon"
    if position == 0 and words[1:2] == ["="]:
        return f"begin the line with 'set': set {word} = ..."
    if ("half" in expected and word in ("to", "(")) or (previous == "round" and word.type == "NUMBER"):
        return "say how to round (half up, half even, up or down): round half up to 4 places"
    if previous == "to" and "multiple" not in expected and word.type == "NUMBER" and "." in word:
        return f"write 'to a multiple of {word}'"
    if hint := _step_hint(words[:position]):
        return hint
    if word == ")":
        return "this bracket closes nothing: remove it, or add a ("
    if position == 2 and words[0] in _NAMING and (word == "-" or word.type == "NAME"):
        return f"a name is one word: write {previous}_{words[3] if word == '-' and words[3:] else word}"
    return _keyword_hint(word, expected)


def _expectation(expected: list[str], position: int) -> str:
    if position == 0:
        return "a line begins with a keyword such as clause, for, when, set or round; a comment begins with #"
    if "*" in expected:
        return "expected an operator (+ - * /) or the end of the formula"
    if "(" in expected and "NUMBER" in expected:
        return "expected a name, a number or ("
    return "expected " + listed((_DESCRIBED.get(each, f"'{each}'") for each in expected), "or", most=10)


def syntax_fault(words: list[Word], position: int, expected: list[str]) -> Diagnostic:
    """`position` is the index of the word that the grammar refused, or the length at the line's end."""
    if position < len(words):
        word = words[position]
        hint = _slip_hint(words, position, expected) or _expectation(expected, position)
        if position and words[position - 1] in ("EUR", "CHF", "USD", "GBP", "GBX"):
            hint = "leave out the currency: amounts are in the event's currency"
        return Diagnostic(Code.UNREADABLE_WORD, f"cannot read {quoted(word)} here", word.place, hint)
    last = words[-1].place
    hint = "add the missing )" if words.count("(") > words.count(")") else _expectation(expected, position)  # type: ignore[arg-type]
    if words[0] == "require" and "else" not in words and "else" in expected:
        hint = 'say why: require ... else "the reason"'
    return Diagnostic(
        Code.LINE_ENDS_EARLY,
        "the line ends too early",
        last._replace(column=last.column + last.length, length=1),
        _step_hint(words) or hint,
    )
