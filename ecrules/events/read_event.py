"""Reads an event from TOML and checks it against its kind."""

import re
import tomllib
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

from attrs import fields_dict

from ecrules import limits
from ecrules.diagnostics import (
    NOWHERE,
    Code,
    Diagnostic,
    EcrulesError,
    Place,
    fail,
    nearest,
    quoted,
    raise_errors,
    suggestion,
)
from ecrules.diagnostics.messages import (
    Message,
    PageText,
    all_of,
    any_of,
    indefinite,
    on_the_page,
    say,
    verbatim,
)
from ecrules.engine.inputs import Event, NamedInputs
from ecrules.files.source import Source
from ecrules.language.model.declarations import Bound, EventKind, Field, Role, Trait
from ecrules.language.model.expressions import Name
from ecrules.language.model.namespace import BUILTINS, EVENT_KEYS
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.model.uncovered import (
    reason_and_way_out,
    refusal,
    uncovered_as_several,
    uncovered_by_name,
)
from ecrules.spelling import simplified
from ecrules.values.codes import code, trimmed
from ecrules.values.dates import read_date
from ecrules.values.fields import Style, read_value
from ecrules.values.numbers import COMMA, POINT, BadValueError, StoredNumber, possible_marks

REQUIRED_KEYS = ("kind", "company", "isin", "currency", "ex_date")
PRODUCTS = "products"
FORMAT_VERSION = "1"
INVENTORY = "inventory"
INPUT_KEYS = tuple(fields_dict(NamedInputs))
ASSIGNMENT = re.compile(
    r"""\s*(?:terms\.)?["']?([\w-]+)["']?\s*=\s*((?:"(?:[^"\\]|\\.)*"|[^#\s]|\s+(?=[^#\s]))*)"""
)
_RATIO_HINT = on_the_page(
    PageText.RATIO_IN_TWO_FIELDS,
    say("a ratio is two named counts, each on its own line; 'ecrules new KIND' shows their names"),
)
_NUMBERED = re.compile(r"(?P<before>\w+?)_?[0-9]|second_(?P<after>\w+)")
_RATIO = re.compile(r"\d[\d.,]*\s*(?::|/|for|für|zu)\s*\d[\d.,]*")


class Entry(NamedTuple):
    """A value as it was written."""

    text: str
    place: Place


def _toml_hint(value: str) -> Message:
    if re.search(r"[„“”‚‘’]", value):
        return say('write straight double quotes: "like this"')
    if "\\" in value:
        return say("write a path with / in place of \\")
    if _RATIO.fullmatch(value):
        return _RATIO_HINT
    marks = possible_marks(value)
    if len(marks) == 1:
        number = re.sub(rf"[^0-9{marks[0]}-]", "", value).replace(COMMA, POINT)
        return say("write {number}, with a decimal point", number=number)
    if marks and value:
        return say("write the number with a decimal point and without a thousands separator")
    try:
        return say("write the date as {date}", date=read_date(value))
    except BadValueError:
        pass
    if value and not value.startswith(('"', "'", "[")):
        return say('put a text in quotes: "{text}"', text=value[:60])
    return say('each line reads name = value, with a text in "quotes"; write each name once')


def _parse(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=lambda number: StoredNumber(number.replace("_", "")))
    except tomllib.TOMLDecodeError as error:
        lines = text.split("\n")
        found = re.search(r"line (\d+), column (\d+)", str(error))
        number, column = map(int, found.groups()) if found else (len(text.rstrip().split("\n")), 1)
        assignment = ASSIGNMENT.match(lines[number - 1])
        place = Place(name, number, column, 1, lines[number - 1])
        if "overwrite" in str(error) or "twice" in str(error):
            fail(
                Code.BAD_TOML,
                say("this is given twice"),
                place._replace(column=1),
                say("keep one of the two lines"),
            )
        if "\xa0" in place.text[column - 1 : column]:
            fail(
                Code.BAD_TOML,
                say("this is a non-breaking space"),
                place,
                say("replace it with a plain space"),
            )
        if assignment:
            place = place._replace(column=assignment.start(2) + 1, length=len(assignment[2]))
        fail(
            Code.BAD_TOML,
            say("cannot read this line of the event file"),
            place,
            _toml_hint(assignment[2] if assignment else ""),
        )
    except (ValueError, RecursionError):
        message = say("a number or a nesting in the event file is past the limit")
        fail(
            Code.BAD_TOML,
            message,
            Place(name),
            say("write plain values, with at most {limit} digits", limit=limits.NUMBER_DIGITS),
        )


def _as_text(key: str, value: object, place: Place) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return StoredNumber(str(value) if value.bit_length() < 1000 else "9" * 300)
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, str):
        return value
    if (
        key in (PRODUCTS, INVENTORY)
        and isinstance(value, list)
        and all(isinstance(each, str) for each in value)
    ):
        return ("," if key == PRODUCTS else "\n").join(value)
    hint = say(
        "give one number, date or text; the only table is [terms], and only 'products' and "
        "'inventory' are lists"
    )
    if re.search(r"=\s*\d+:\d+", place.text):
        hint = _RATIO_HINT
    fail(Code.BAD_TERM, say("cannot use what '{key}' holds", key=key), place, hint)


def _refuse_several(rules: Rulebook, key: str, place: Place) -> None:
    if uncovered := uncovered_as_several(rules, key):
        raise EcrulesError([refusal(uncovered, say("more than one '{key}'", key=key), place)])


def read_entries(source: Source, rules: Rulebook | None = None) -> dict[str, Entry]:
    """The keys and the terms in one mapping. A key added at the end lands under [terms], harmlessly."""
    text = source.text(limits.EVENT_FILE_BYTES)
    data = _parse(text, source.name)
    places = {}
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) <= limits.LINE_CHARACTERS and (match := ASSIGNMENT.match(line)):
            places[match[1]] = Place(
                source.name, number, match.start(1) + 1, match.end(2) - match.start(1), line
            )
    terms = data.pop("terms") if isinstance(data.get("terms"), dict) else {}
    entries: dict[str, Entry] = {}
    for key, value in (*data.items(), *terms.items()):
        place = places.get(key, Place(source.name))
        if key in entries:
            fail(
                Code.BAD_TOML, say("'{key}' is given twice", key=key), place, say("keep one of the two lines")
            )
        if rules and isinstance(value, list) and len(value) > 1:
            _refuse_several(rules, key, place)
        entries[key] = Entry(_as_text(key, value, place), place)
    return entries


def fields_of(rules: Rulebook, kind: EventKind) -> dict[str, Field]:
    """All that an event of this kind may give, but for its products."""
    fields = {key: field for key in EVENT_KEYS if isinstance(field := BUILTINS[key].declaration, Field)}
    fields |= rules.terms_of(kind)
    if rules.factor and kind.factor:
        fields[rules.factor.column] = Field(
            name=rules.factor.column,
            words=rules.factor.words,
            role=Role.TERM,
            type=Name("number"),
            traits=frozenset({Trait.OPTIONAL}),
            bounds=((Bound.ABOVE, "0"),),
            help="As published. It stands in for missing terms, and is checked against complete ones.",
        )
    return fields


def _kind_hint(rules: Rulebook, name: str) -> Message:
    """By meaning first: the nearest spelling of 'stock_dividend' is a kind that means something else."""
    meanings = {
        simplified(alias): kind for kind in rules.kinds.values() for alias in (kind.name, *kind.aliases)
    }
    if match := nearest(simplified(name), meanings, 0.8):
        kind = meanings[match]
        if kind.help.strip():
            return say("did you mean '{name}'? {help}", name=kind.name, help=kind.help.rstrip())
        return say("did you mean '{name}'?", name=kind.name)
    return say("choose from {names}", names=any_of(rules.kinds))


def _kind(rules: Rulebook, entries: Mapping[str, Entry], file: str) -> EventKind:
    if "kind" not in entries:
        hint = say('add kind = "..." with {kinds}', kinds=any_of(rules.kinds))
        fail(Code.MISSING_KEY, say("the event does not say its 'kind'"), Place(file), hint)
    text, place = entries["kind"]
    return kind_named(rules, trimmed(text), place)


def kind_named(rules: Rulebook, name: str, place: Place = NOWHERE) -> EventKind:
    if name in rules.kinds:
        return rules.kinds[name]
    if uncovered := uncovered_by_name(rules, name):
        raise EcrulesError([refusal(uncovered, verbatim(quoted(name)), place)])
    if sum(word in rules.kinds for word in re.findall(r"\w+", name)) > 1:
        _refuse_several(rules, "kind", place)
    message = say("unknown kind of event {name}", name=quoted(name))
    fail(Code.UNKNOWN_KIND_OR_MARKET, message, place, _kind_hint(rules, name))


def _two_counts(rules: Rulebook, kind: EventKind) -> Message:
    counts = [term for term in rules.terms_of(kind).values() if term.type.name == "shares"]
    described = []
    for term in counts[:2]:
        meaning = f" ({term.help.rstrip('.').lower()})" if term.help else ""
        described.append(f"'{term.name}'{meaning}")
    return say("a ratio can be read both ways, so give two counts: {names}", names=all_of(described))


def _inputs(entries: Mapping[str, Entry], terms: Collection[str]) -> NamedInputs:
    """A term of the rules goes before a key of the same name."""
    texts = {key: str(entries[key].text) for key in INPUT_KEYS if key in entries and key not in terms}
    if texts.get("decimal", "") not in ("", POINT, COMMA):
        fail(
            Code.BAD_TERM,
            say("{text} is no decimal mark", text=quoted(texts["decimal"])),
            entries["decimal"].place,
            say('write "," or "."'),
        )
    for key in (key for key, text in texts.items() if "\0" in text):
        fail(
            Code.BAD_TERM,
            say("'{key}' holds a control character", key=key),
            entries[key].place,
            say("type it again"),
        )
    paths = tuple(filter(None, texts.pop(INVENTORY, "").split("\n")))
    return NamedInputs(paths, **texts)


class _Terms:
    """Reads an event's entries against its kind, and collects the values and every fault."""

    def __init__(self, rules: Rulebook, kind: EventKind, decimal: str | None) -> None:
        self._rules, self._kind, self._style = rules, kind, Style(decimal)
        self.fields = fields_of(rules, kind)
        self.values: dict[str, str] = {}
        self.faults: list[Diagnostic] = []
        self._attempted: set[str] = set()  # given wrongly, so not to be reported as missing too

    def read(self, key: str, entry: Entry) -> None:
        if key == "format" and str(entry.text) != FORMAT_VERSION:
            message = say("this event file is of a later format")
            self.faults.append(
                Diagnostic(Code.LATER_EVENT_FORMAT, message, entry.place, say("update ecrules"))
            )
        elif key in self.fields:
            self._read_field(key, entry)
        elif key not in (PRODUCTS, "format", *INPUT_KEYS):
            self._refuse_unknown(key, entry)

    def _refuse_unknown(self, key: str, entry: Entry) -> None:
        if numbered := _NUMBERED.fullmatch(key):
            _refuse_several(self._rules, numbered["before"] or numbered["after"], entry.place)
        self._attempted.add(nearest(key, self.fields) or "")
        hint = suggestion(key, [*self.fields, PRODUCTS, *INPUT_KEYS])
        two_kinds = uncovered_as_several(self._rules, "kind")
        if two_kinds and self._makes_another_factor(key):
            reason, way_out = reason_and_way_out(two_kinds)
            hint = say(
                "remove it, or check the kind. If it is a second measure, {reason}; {way_out}",
                reason=reason,
                way_out=way_out,
            )
        message = say("{kind} has no {key}", kind=indefinite(self._kind.name), key=quoted(key))
        self._refuse(entry, Code.UNKNOWN_KEY, message, hint)

    def _makes_another_factor(self, key: str) -> bool:
        """Whether this kind has a factor, and another kind with a factor needs the key."""
        others = (kind for kind in self._rules.kinds.values() if kind.factor)
        terms = (self._rules.terms_of(kind).get(key) for kind in others)
        return bool(self._kind.factor) and any(term and term.required for term in terms)

    def _read_field(self, key: str, entry: Entry) -> None:
        try:
            value = read_value(self._rules, self.fields[key], entry.text, self._style)
        except BadValueError as error:
            self._attempted.add(key)
            message = say("{key} = {text} {problem}", key=key, text=quoted(entry.text), problem=error.problem)
            self._refuse(entry, Code.BAD_TERM, message, error.hint)
            return
        if value:
            self.values[key] = value.upper() if key == "home_market" else value

    def _refuse(self, entry: Entry, fault: Code, message: Message, hint: Message) -> None:
        if _RATIO.fullmatch(trimmed(entry.text)):
            hint = _two_counts(self._rules, self._kind)
        self.faults.append(Diagnostic(fault, message, entry.place, hint))

    def missing(self) -> list[str]:
        given = {*self.values, *self._attempted}
        needed = list(REQUIRED_KEYS)
        if self._kind.day_may_be_open:
            needed.remove("ex_date")
        # A published factor stands in for the terms.
        if not (self._rules.factor and self._rules.factor.column in given):
            needed += [name for name, term in self._rules.terms_of(self._kind).items() if term.required]
        return [name for name in needed if name not in given]


def _missing_key(name: str, meaning: str, place: Place) -> Diagnostic:
    hint = on_the_page(PageText.ENTER_IN_THE_FORM, say("add {name} = ...", name=name))
    if meaning:
        hint = say("{hint} ({meaning})", hint=hint, meaning=meaning.rstrip("."))
    return Diagnostic(Code.MISSING_KEY, say("'{name}' is missing", name=name), place, hint)


def _products(entries: Mapping[str, Entry]) -> tuple[str, ...]:
    if PRODUCTS not in entries:
        return ()
    codes = map(code, re.split(r"[,;]", entries[PRODUCTS].text))
    return tuple(filter(None, codes))


def bind_event(rules: Rulebook, entries: Mapping[str, Entry], file: str, decimal: str | None = None) -> Event:
    kind = _kind(rules, entries, file)
    terms = _Terms(rules, kind, decimal)
    for key, entry in entries.items():
        terms.read(key, entry)
    places = {key: entry.place for key, entry in entries.items()}
    missing = [
        _missing_key(name, terms.fields[name].help, places.get(name, Place(file))) for name in terms.missing()
    ]
    raise_errors([*terms.faults, *missing])
    return Event(file, kind, terms.values, places, _products(entries), _inputs(entries, terms.fields))


def overrides(settings: Mapping[str, str]) -> dict[str, Entry]:
    """Values given on the command line. As in an event file, a plain 1.185 has a decimal point."""
    return {
        key: Entry(
            StoredNumber(text) if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) else text, Place(f"--set {key}")
        )
        for key, text in settings.items()
    }


def read_event(rules: Rulebook, source: Source, settings: Mapping[str, str]) -> Event:
    return bind_event(rules, read_entries(source, rules) | overrides(settings), source.name)
